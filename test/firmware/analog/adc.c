#include "fixture.h"

#define LDC(value, name) __asm__ volatile("ldc %0, " #name ::"i"(value) : "memory")

/* AD0CON0 to AD0CON4, set by the test. */
NOINIT uint8_t con[5];

volatile uint16_t samples[20];

static void configure(void) {
  full_speed();
  AD0CON0 = con[0];
  AD0CON1 = con[1];
  AD0CON2 = con[2];
  AD0CON3 = con[3];
  AD0CON4 = con[4];
  for (uint8_t i = 0; i < 20; i++) nop();
}

static void collect_by_dma(void) {
  DM0SL = DRQ | 0x18;
  LDC(samples, dma0);
  LDC(0x380, dsa0);
  LDC(20, dct0);
  LDC(5, dmd0);
}

/* P1_0 rises in the instruction before the one that starts the converter. */
void convert(void) {
  configure();
  PD1 = PD1_0;
  P1 = P1_0;
  AD0CON0 |= ADST;
}

void convert_with_dma(void) {
  collect_by_dma();
  convert();
}

/* The DMAC joins in when the test raises P1_1. */
void late_dma(void) {
  convert();
  while (!(P1 & P1_1)) {}
  collect_by_dma();
}

void stop_early(void) {
  convert();
  AD0CON0 &= ~ADST;
}

/* Timer B2 underflows every 100 us, and every third time it requests. */
void three_phase_trigger(void) {
  convert_with_dma();
  ICTB2 = 3;
  TB2 = 3200 - 1;
  PRCR = PRC1;
  INVC0 = INV02;
  PRCR = 0;
  TABSR = TB2S;
}

void broken_rules(void) {
  PD10 = PD10_2;
  AD0CON3 = DUS;
  AD0CON1 = VCUT | CKS1;
  AD0CON0 = CKS0 | FIELD(MD, 1) | FIELD(CH, 2) | ADST;
  AD0CON1 = CKS1;
  samples[0] = AD00;
}
