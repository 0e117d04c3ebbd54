/** The select bits that a function needs, by name, and the value each must have. */
type Selection = Readonly<Record<string, 0 | 1>>;

interface OutputChoice {
  /** The PS bit that takes the pin from its port. */
  readonly enable: string;
  /** The manual forbids the settings that match none of these. */
  readonly functions: Readonly<Record<string, Selection>>;
}

function choice(enable: string, functions: OutputChoice['functions']): OutputChoice {
  return { enable, functions };
}

/** Tables 24.3 to 24.10. TxDi carries SDAi too; OUTC10 carries ISTxD1, and OUTC11 ISCLK1. */
export const OUTPUT_TABLE: Readonly<Record<string, OutputChoice | undefined>> = {
  P6_0: choice('PS0_0', { RTS0: {} }),
  P6_1: choice('PS0_1', { CLK0: {} }),
  P6_2: choice('PS0_2', { SCL0: { PSL0_2: 0 }, STxD0: { PSL0_2: 1 } }),
  P6_3: choice('PS0_3', { TxD0: {} }),
  P6_4: choice('PS0_4', { RTS1: { PSL0_4: 0 } }),
  P6_5: choice('PS0_5', { CLK1: {} }),
  P6_6: choice('PS0_6', { SCL1: { PSL0_6: 0 }, STxD1: { PSL0_6: 1 } }),
  P6_7: choice('PS0_7', { TxD1: {} }),

  P7_0: choice('PS1_0', {
    TA0OUT: { PSL1_0: 1 },
    TxD2: { PSL1_0: 0, PSC_0: 0 },
    OUTC16: { PSL1_0: 0, PSC_0: 1, PSD1_0: 1 },
  }),
  P7_1: choice('PS1_1', {
    STxD2: { PSL1_1: 1 },
    SCL2: { PSL1_1: 0, PSC_1: 0 },
    OUTC17: { PSL1_1: 0, PSC_1: 1, PSD1_1: 1 },
  }),
  P7_2: choice('PS1_2', {
    TA1OUT: { PSL1_2: 1 },
    CLK2: { PSL1_2: 0, PSC_2: 0 },
    V: { PSL1_2: 0, PSC_2: 1 },
  }),
  P7_3: choice('PS1_3', {
    '/V': { PSL1_3: 1 },
    RTS2: { PSL1_3: 0, PSC_3: 0 },
    OUTC10: { PSL1_3: 0, PSC_3: 1 },
  }),
  P7_4: choice('PS1_4', {
    W: { PSL1_4: 1 },
    TA2OUT: { PSL1_4: 0, PSC_4: 0 },
    OUTC11: { PSL1_4: 0, PSC_4: 1 },
  }),
  P7_5: choice('PS1_5', { '/W': { PSL1_5: 0 }, OUTC12: { PSL1_5: 1 } }),
  P7_6: choice('PS1_6', {
    TA3OUT: { PSL1_6: 1 },
    CAN0OUT: { PSL1_6: 0, PSC_6: 1 },
    ISTxD0: { PSL1_6: 0, PSC_6: 0, PSD1_6: 0 },
    OUTC13: { PSL1_6: 0, PSC_6: 0, PSD1_6: 1 },
  }),
  P7_7: choice('PS1_7', { ISCLK0: { PSL1_7: 0 }, OUTC14: { PSL1_7: 1 } }),

  P8_0: choice('PS2_0', { TA4OUT: { PSL2_0: 0 }, U: { PSL2_0: 1 } }),
  P8_1: choice('PS2_1', { '/U': { PSL2_1: 0 }, OUTC15: { PSL2_1: 1, PSC2_1: 1 } }),
  P8_2: choice('PS2_2', { CAN0OUT: { PSL2_2: 1, PSC2_2: 0 } }),

  P9_0: choice('PS3_0', { CLK3: {} }),
  P9_1: choice('PS3_1', { SCL3: { PSL3_1: 0 }, STxD3: { PSL3_1: 1 } }),
  P9_2: choice('PS3_2', { TxD3: { PSL3_2: 0 } }),
  P9_3: choice('PS3_3', { RTS3: {} }),
  P9_4: choice('PS3_4', { RTS4: {} }),
  P9_5: choice('PS3_5', { CLK4: {} }),
  P9_6: choice('PS3_6', { TxD4: { PSC3_6: 0 } }),
  P9_7: choice('PS3_7', { SCL4: { PSL3_7: 0 }, STxD4: { PSL3_7: 1 } }),

  P11_0: choice('PS5_0', { OUTC10: {} }),
  P11_1: choice('PS5_1', { OUTC11: {} }),
  P11_2: choice('PS5_2', { OUTC12: {} }),
  P11_3: choice('PS5_3', { OUTC13: {} }),
  P14_0: choice('PS8_0', { OUTC14: {} }),
  P14_1: choice('PS8_1', { OUTC15: {} }),
  P14_2: choice('PS8_2', { OUTC16: {} }),
  P14_3: choice('PS8_3', { OUTC17: {} }),
  P15_0: choice('PS9_0', { ISTxD0: {} }),
  P15_1: choice('PS9_1', { ISCLK0: {} }),
};

/** Outputs that the clock and bus registers put on a pin, with no PS bit. */
export const ROUTED_OUTPUTS: Readonly<Record<string, readonly string[] | undefined>> = {
  P5_3: ['CLKOUT', 'BCLK'],
  P5_4: ['HLDA'],
};
