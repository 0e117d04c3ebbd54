/* Drivers for the outside devices. */
#include "../serial/i2c.h"

volatile uint8_t read_back[8], answered;
volatile uint16_t polls;

static const char message[] = "M32C/84";

static void eeprom_write(uint8_t at, uint8_t count) {
  uint8_t i;
  i2c_condition(STAREQ);
  i2c_write(0x50 << 1);
  i2c_write(at);
  for (i = 0; i < count; i++) i2c_write(message[i]);
  i2c_condition(STPREQ);
}

void eeprom(void) {
  i2c_init(CKPH);
  eeprom_write(0x10, 7);
  while (!i2c_read(0x50, 0x10, read_back, 8)) polls++;
}

void sensor(void) {
  i2c_init(CKPH);
  answered = i2c_read(0x48, 0x05, read_back, 3);
}

/* SPI mode 0 on UART1 at 1 MHz, with chip select on P0_0. */
static void spi_init(void) {
  full_speed();
  P0 = 1;
  PD0 = 1;
  U1SMR3 = CKPH;
  U1C0 = UFORM | CKPOL | CRD;
  U1MR = FIELD(SMD, 1);
  U1BRG = 15;
  U1C1 = TE | RE;
  PS0 = PS0_5 | PS0_7;
}

static uint8_t spi_transfer(uint8_t byte) {
  U1TB = byte;
  while (!(U1C1 & RI)) continue;
  return U1RB;
}

static void spi_begin(uint8_t command) {
  P0 = 0;
  spi_transfer(command);
}

static void spi_end(void) {
  while (!(U1C0 & TXEPT)) continue;
  P0 = 1;
}

static void spi_read(void) {
  uint8_t i;
  spi_begin(0x03);
  spi_transfer(0x12);
  spi_transfer(0x34);
  for (i = 0; i < 8; i++) read_back[i] = spi_transfer(0);
  spi_end();
}

void spi_memory(void) {
  uint8_t i;
  spi_init();
  spi_begin(0x06);
  spi_end();
  spi_begin(0x02);
  spi_transfer(0x12);
  spi_transfer(0x34);
  for (i = 0; i < 7; i++) spi_transfer(message[i]);
  spi_end();
  spi_begin(0x05);
  while (spi_transfer(0) & 1) polls++;
  spi_end();
  spi_read();
}

void spi_sensor(void) {
  spi_init();
  spi_read();
}

/* The display has its data on P1, or on the high half of it, and these on P2. */
enum { LCD_RS = 1, LCD_RW = 2, LCD_E = 4 };

static uint8_t four_bits;

static uint8_t lcd_pulse(uint8_t control, uint8_t data) {
  PD1 = control & LCD_RW ? 0 : 0xFF;
  P1 = data;
  P2 = control;
  P2 = control | LCD_E;
  data = P1;
  P2 = control;
  return data;
}

static uint8_t lcd_transfer(uint8_t control, uint8_t data) {
  uint8_t high = lcd_pulse(control, data);
  return four_bits ? (high & 0xF0) | lcd_pulse(control, data << 4) >> 4 : high;
}

static uint8_t lcd(uint8_t control, uint8_t data) {
  while (lcd_transfer(LCD_RW, 0) & 0x80) polls++;
  return lcd_transfer(control, data);
}

static void lcd_print(const char *text) {
  while (*text) lcd(LCD_RS, *text++);
}

static void lcd_greet(void) {
  lcd(0, 0x0E);
  lcd(0, 0x01);
  lcd_print(message);
  lcd(0, 0x80 | 0x42);
  lcd_print("21\xDF" "C");
  lcd(0, 0x80 | 0x01);
  read_back[0] = lcd(LCD_RS | LCD_RW, 0);
  read_back[1] = lcd(LCD_RW, 0);
}

void display_8_bits(void) {
  PD2 = LCD_RS | LCD_RW | LCD_E;
  lcd(0, 0x38);
  lcd_greet();
}

void display_4_bits(void) {
  PD2 = LCD_RS | LCD_RW | LCD_E;
  lcd(0, 0x20);
  four_bits = 1;
  lcd(0, 0x28);
  lcd_greet();
}

/* Leaves the pins to the test. */
void idle(void) {
  for (;;) wait();
}
