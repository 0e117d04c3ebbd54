import type { Register } from '../../core/bus/register';
import type { RegisterSpec, RegisterWrite } from '../../core/bus/register-spec';
import type { Block } from '../block';

export const MD = { oneShot: 0, repeat: 1, singleSweep: 2, repeatSweep: 3 } as const;
export const OPA = { unused: 0, anex0: 1, anex1: 2, opAmp: 3 } as const;
/** The values of APS, MPS1 and MSF. */
export const GROUP = { AN: 0, AN15: 1, AN0: 2, AN2: 3 } as const;

const GROUP_VALUES = {
  [GROUP.AN]: 'AN0 to AN7',
  [GROUP.AN15]: 'AN15_0 to AN15_7',
  [GROUP.AN0]: 'AN0_0 to AN0_7',
  [GROUP.AN2]: 'AN2_0 to AN2_7',
};

export interface AdcControls {
  readonly con0: Register<'CH' | 'MD' | 'TRG' | 'ADST' | 'CKS0'>;
  readonly con1: Register<'SCAN' | 'MD2' | 'BITS' | 'CKS1' | 'VCUT' | 'OPA'>;
  readonly con2: Register<'SMP' | 'APS' | 'TRG0'>;
  readonly con3: Register<'DUS' | 'MSS' | 'CKS2' | 'MSF'>;
  readonly con4: Register<'MPS1'>;
}

interface AdcControlHooks {
  written(register: Register, write: RegisterWrite): void;
  /** What MSF reads. */
  sweepGroup(): number;
  explain(): string;
}

/** Figures 18.2 to 18.6. */
export function declareAdcControls(block: Block, hooks: AdcControlHooks): AdcControls {
  function control<Field extends string>(
    index: number,
    spec: Omit<RegisterSpec<Field>, 'name' | 'about' | 'reset'>,
  ): Register<Field> {
    const register: Register<Field> = block.register({
      name: `AD0CON${index}`,
      about: `A/D control ${index}`,
      reset: 0,
      onWrite: (write) => hooks.written(register, write),
      ...spec,
    });
    return register;
  }

  const con0 = control(0, {
    address: 0x396,
    explain: () => hooks.explain(),
    fields: {
      CH: { bits: [2, 0], about: 'Input for one-shot and repeat mode' },
      MD: {
        bits: [4, 3],
        about: 'Mode',
        values: { 0: 'one-shot', 1: 'repeat', 2: 'single sweep', 3: 'repeat sweep' },
      },
      TRG: { bits: 5, about: 'Trigger', values: { 0: 'software', 1: 'as TRG0 selects' } },
      ADST: { bits: 6, about: 'Conversion', values: { 0: 'stopped', 1: 'started' } },
      CKS0: { bits: 7, about: 'Clock divider, with CKS1 and CKS2' },
    },
  });
  const con1 = control(1, {
    address: 0x397,
    fields: {
      SCAN: { bits: [1, 0], about: 'Sweeps 2(n + 1) inputs, or favours n + 1 in repeat sweep 1' },
      MD2: { bits: 2, about: 'Repeat sweep', values: { 0: 'mode 0', 1: 'mode 1' } },
      BITS: { bits: 3, about: 'Resolution', values: { 0: '8 bits', 1: '10 bits' } },
      CKS1: { bits: 4, about: 'Clock divider, with CKS0 and CKS2' },
      VCUT: { bits: 5, about: 'VREF', values: { 0: 'cut off', 1: 'connected' } },
      OPA: {
        bits: [7, 6],
        about: 'ANEX pins',
        values: { 0: 'unused', 1: 'convert ANEX0', 2: 'convert ANEX1', 3: 'external op-amp' },
      },
    },
  });
  const con2 = control(2, {
    address: 0x394,
    reserved: { mask: 0xc0, value: 0 },
    fields: {
      SMP: { bits: 0, about: 'Sample and hold', values: { 0: 'off', 1: 'on' } },
      APS: { bits: [2, 1], about: 'Input group', values: GROUP_VALUES },
      TRG0: { bits: 5, about: 'Trigger', values: { 0: 'ADTRG pin', 1: 'three-phase timer B2' } },
    },
  });
  const con3: AdcControls['con3'] = control(3, {
    address: 0x395,
    reserved: { mask: 0xe0, value: 0 },
    read: (stored) => con3.with('MSF', hooks.sweepGroup(), stored),
    fields: {
      DUS: { bits: 0, about: 'DMAC operating mode', values: { 0: 'off', 1: 'on' } },
      MSS: { bits: 1, about: 'Multi-port sweep', values: { 0: 'off', 1: 'on' } },
      CKS2: { bits: 2, about: 'Clock divider, with CKS0 and CKS1' },
      MSF: { bits: [4, 3], about: 'Group being swept', access: 'RO', values: GROUP_VALUES },
    },
  });
  const con4 = control(4, {
    address: 0x392,
    reserved: { mask: 0xf3, value: 0 },
    fields: {
      MPS1: {
        bits: [3, 2],
        about: 'Second group of a multi-port sweep',
        values: { ...GROUP_VALUES, [GROUP.AN]: 'none' },
      },
    },
  });
  return { con0, con1, con2, con3, con4 };
}
