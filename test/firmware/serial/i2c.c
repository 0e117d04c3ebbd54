/* UART0 as an I2C master, and UART1 as a slave with eight registers. */
#include "i2c.h"

#define SLAVE_ADDRESS 0x42

NOINIT uint8_t master_smr3, slave_delay;

volatile uint8_t registers[8], read_back[3], acknowledged[3], starts, stops;
static uint8_t pointer;
static enum { ADDRESS, POINTER, WRITING, READING, IGNORING } phase;

static INTERRUPT void on_condition(void) {
  if (U1SMR & BBS) starts++;
  else stops++;
  phase = ADDRESS;
}

/* Eight bits are in, and SWC holds the clock. */
static INTERRUPT void on_eight_bits(void) {
  uint16_t word = U1RB;
  uint8_t byte = word << 1 | (word >> 8 & 1), ack = 1;
  volatile uint8_t turns;
  if (phase == ADDRESS) {
    ack = byte >> 1 == SLAVE_ADDRESS;
    phase = !ack ? IGNORING : byte & 1 ? READING : POINTER;
  } else if (phase == POINTER) {
    pointer = byte;
    phase = WRITING;
  } else if (phase == WRITING) {
    ack = pointer < sizeof registers;
    if (ack) registers[pointer++] = byte;
  } else ack = 0;
  for (turns = slave_delay; turns; turns--) continue;
  U1SMR4 = ack ? SWC9 | ACKC : SWC9;
  U1SMR2 = IICM2 | STC;
  U1SMR2 = IICM2 | STC | SWC;
}

/* The ninth bit is over, and SWC9 holds the clock. */
static INTERRUPT void on_nine_bits(void) {
  if (phase == READING && !(U1RB & NACK)) U1TB = registers[pointer++ & 7] | NACK;
  else U1TB = 0xFF | NACK;
  U1SMR4 = SWC9;
  U1SMR4 = 0;
}

void slave(void) {
  full_speed();
  set_handler(VECTOR_BCN1, on_condition);
  set_handler(VECTOR_S1R, on_eight_bits);
  set_handler(VECTOR_S1T, on_nine_bits);
  IFSR = IFSR6 | IFSR7;
  BCN1IC = S1RIC = S1TIC = FIELD(ILVL, 2);
  U1SMR = IICM;
  U1SMR2 = IICM2 | STC;
  U1SMR3 = CKPH;
  U1C0 = UFORM | NCH | CRD;
  U1MR = FIELD(SMD, 2) | CKDIR;
  U1C1 = TE | RE;
  U1TB = 0xFF | NACK;
  PS0 |= PS0_6 | PS0_7;
  enable_interrupts();
}

void __attribute__((noinline)) configured(void) { nop(); }

void master_and_slave(void) {
  slave();
  i2c_init(master_smr3);
  configured();
  i2c_condition(STAREQ);
  acknowledged[0] = i2c_write(SLAVE_ADDRESS << 1) && i2c_write(2) && i2c_write(0xA5) &&
                    i2c_write(0x3C);
  i2c_condition(STPREQ);
  acknowledged[1] = i2c_read(SLAVE_ADDRESS, 1, read_back, 3);
  acknowledged[2] = i2c_read(SLAVE_ADDRESS + 1, 0, read_back, 1);
}

/* A start condition on UART2, whose SCL is selected as Table 17.16 has it. */
void start_on_uart2(void) {
  U2SMR = IICM;
  U2C0 = UFORM | NCH | CRD;
  U2MR = FIELD(SMD, 2);
  U2BRG = 159;
  PSL1 = PSL1_1;
  PS1 = PS1_0 | PS1_1;
  U2SMR4 = STAREQ;
  U2SMR4 = STAREQ | STSPSEL;
  while (U2SMR4 & STAREQ) continue;
}

/* Leaves the master to the test. */
void idle_master(void) {
  IFSR = IFSR6;
  i2c_init(master_smr3);
}
