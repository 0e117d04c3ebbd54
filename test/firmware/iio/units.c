/* Communication unit programs. Unit 0 uses P15_0 to P15_2, and unit 1 P11_0 to P11_2. */
#include "fixture.h"

#define F1_UNDIVIDED (FIELD(BCK, 3) | FIELD(DIV, 31))
#define SYNCHRONOUS FIELD(GMD, 1)
#define HDLC FIELD(GMD, 3)

/* Set by tests: further bits of GiMR, GiCR and GiEMR. */
NOINIT volatile uint8_t format;
NOINIT volatile uint8_t polarity;
NOINIT volatile uint8_t expansion;

volatile uint16_t received[16];
volatile uint8_t received_count;
volatile uint8_t wire[16];
volatile uint8_t wire_count;
volatile uint16_t crcs[16];
volatile uint8_t causes[16];
volatile uint16_t sent_crc;

static void keep(uint16_t value) {
  if (received_count < 16) received[received_count++] = value;
}

static void prepare(void) {
  full_speed();
  IPS = IPS0 | IPS1;
  G1BCR0 = F1_UNDIVIDED;
}

static void exchange_on_0(uint8_t clock, uint8_t direction) {
  prepare();
  CCS = clock;
  G0MR = SYNCHRONOUS | direction | format;
  G0ERC = RSHTE;
  G0CR = G_TE | G_RE | polarity;
  PS9 = direction ? PS9_0 : PS9_0 | PS9_1;
  G0TB = 0x35;
  while (!(G0CR & G_TI)) {}
  G0TB = 0xC6;
  while (received_count < 2) {
    if (G0CR & G_RI) keep(G0RB);
  }
}

/* f2n is 32 MHz / 30. */
void master_on_0(void) {
  TCSPR = 15;
  TCSPR = CST | 15;
  exchange_on_0(CCS1, 0);
}

void slave_on_0(void) { exchange_on_0(0, G_CKDIR); }

void overrun_on_f8(void) {
  prepare();
  CCS = CCS1 | CCS0;
  G0MR = SYNCHRONOUS | IRS;
  G0ERC = RSHTE;
  G0CR = G_TE | G_RE;
  PS9 = PS9_0 | PS9_1;
  for (uint8_t i = 0; i < 2; i++) {
    IIO1IR = 0;
    G0TB = i;
    while (!(IIO1IR & SIO0TR)) {}
    keep(G0CR);
  }
  keep(G0RB);
}

/* 100 kbit/s: 32 MHz / (2 * (158 + 2)). */
static void clock_from_channels(void) {
  prepare();
  G1PO0 = 158;
  G1PO3 = 10;
  G1POCR0 = 7;
  G1POCR3 = 2;
  G1BCR1 = BTS | RST1;
}

void master_on_1(void) {
  clock_from_channels();
  G1POCR1 = 7;
  G1FE = IFE3 | IFE1 | IFE0;
  G1MR = SYNCHRONOUS;
  G1ERC = RSHTE;
  G1CR = G_TE | G_RE;
  PS5 = PS5_0 | PS5_1;
  G1TB = 0x35;
  while (!(IIO2IR & SIO1RR)) {}
  keep(G1RB);
}

void uart(void) {
  clock_from_channels();
  G1POCR2 = 6;
  G1TMCR2 = 2;
  G1FS = FSC2;
  G1FE = IFE3 | IFE2 | IFE0;
  G1MR = format;
  G1CR = G_TE | G_RE | IPOL | OPOL;
  PS5 = PS5_0;
  G1TB = 'O';
  while (!(G1CR & G_TI)) {}
  G1TB = 'K';
  for (;;) {
    if (G1CR & G_RI) keep(G1RB);
  }
}

/* The two units have the same registers, 0x40 apart. */
#define AT(reg) (*(volatile uint8_t *)((volatile uint8_t *)&(reg) + unit))
#define AT16(reg) (*(volatile uint16_t *)((volatile uint8_t *)&(reg) + unit))
static uint16_t unit;

static void collect(void) {
  volatile uint8_t *requests = unit ? &IIO3IR : &IIO1IR;
  if (!(*requests & G0TOR)) return;
  *requests = 0;
  wire[wire_count++] = AT(G0TO);
}

static void convert(uint8_t byte, uint8_t settings) {
  AT(G0ETC) = settings;
  AT(G0TB) = byte;
  while ((AT(G0CR) & (G_TI | G_TXEPT)) != (G_TI | G_TXEPT)) collect();
  collect();
}

static void prepare_hdlc(void) {
  AT(G0MR) = HDLC;
  AT(G0EMR) = 0xF6 ^ expansion;
  AT(G0CMP0) = 0xFE;
  AT(G0MSK0) = 0x01;
  AT(G0CMP3) = 0x7E;
  AT(G0ERC) = CMP0E | CMP3E | RCRCE | RSHTE | RBSF1;
  AT(G0CR) = G_TE | G_RE;
}

static void decode(void) {
  volatile uint8_t *requests = unit ? &IIO2IR : &IIO0IR;
  for (uint8_t i = 0; i < wire_count; i++) {
    *requests = 0;
    AT(G0IRF) = 0;
    AT(G0RI) = wire[i];
    while (!(*requests & G0RIR)) {}
    for (uint8_t pause = 0; pause < 200; pause++) nop();
    causes[i] = AT(G0IRF);
    if (!(AT(G0CR) & G_RI)) continue;
    crcs[received_count] = AT16(G0RCRC);
    keep(AT16(G0RB));
  }
}

static void round_trip(const char *text) {
  prepare_hdlc();
  convert(0x7E, 0);
  while (*text) convert(*text++, TCRCE | TBSF1);
  sent_crc = AT16(G0TCRC);
  convert(~sent_crc, TBSF1);
  convert(~sent_crc >> 8, TBSF1);
  convert(0x7E, 0);
  convert(0x7E, 0);
  decode();
}

void hdlc_on_0(void) {
  prepare();
  CCS = CCS0;
  round_trip("123456789");
}

void hdlc_on_1(void) {
  prepare();
  unit = 0x40;
  G1PO0 = 30;
  G1PO1 = 5;
  G1FE = IFE1 | IFE0;
  G1BCR1 = BTS | RST1;
  round_trip("\xFF\x7E\x3F");
}

/* A flag three bits out of line, then 0x5A, then an abort. */
void hdlc_abort(void) {
  prepare();
  CCS = CCS1 | CCS0;
  prepare_hdlc();
  wire[0] = 0xF0;
  wire[1] = 0xD3;
  wire[2] = 0xFA;
  wire[3] = 0x03;
  wire_count = 4;
  decode();
}

void hdlc_unread(void) {
  prepare();
  CCS = CCS1 | CCS0;
  prepare_hdlc();
  for (uint8_t byte = 1; byte <= 3; byte++) {
    while (!(G0CR & G_TI)) {}
    G0TB = byte;
  }
  for (uint8_t round = 0; round < 3; round++) {
    for (uint8_t pause = 0; pause < 100; pause++) nop();
    keep(G0TO);
  }
}
