/* A polled I2C master on UART0, at 100 kHz. */
#include "fixture.h"

#define NACK 0x100

static void i2c_init(uint8_t smr3) {
  full_speed();
  U0SMR = IICM;
  U0SMR2 = CSC;
  U0SMR3 = smr3;
  U0C0 = UFORM | NCH | CRD;
  U0MR = FIELD(SMD, 2);
  U0BRG = 159;
  U0C1 = TE | RE;
  PS0 |= PS0_2 | PS0_3;
}

static void i2c_condition(uint8_t request) {
  U0SMR4 = request;
  U0SMR4 = request | STSPSEL;
  while (U0SMR4 & request) continue;
  U0SMR4 = 0;
}

static uint16_t i2c_transfer(uint16_t word) {
  U0TB = word;
  while (!(U0C1 & RI)) continue;
  return U0RB & 0x1FF;
}

/* Returns whether it was acknowledged. */
static uint8_t i2c_write(uint8_t byte) { return !(i2c_transfer(byte | NACK) & NACK); }

/* Reads from a register of a device. Returns 0 if the device refuses. */
static uint8_t i2c_read(uint8_t address, uint8_t from, volatile uint8_t *to, uint8_t count) {
  uint8_t answered;
  i2c_condition(STAREQ);
  answered = i2c_write(address << 1) && i2c_write(from);
  if (answered) {
    i2c_condition(RSTAREQ);
    answered = i2c_write(address << 1 | 1);
  }
  while (answered && count--) *to++ = i2c_transfer(count ? 0xFF : 0xFF | NACK);
  i2c_condition(STPREQ);
  return answered;
}
