import type { GroupedSource } from '../interrupts/contract';
import type { Needs } from '../services';
import { BaseTimer } from './base-timer';
import type { ChannelSetup } from './channel-setup';
import { CommunicationUnit } from './communication-unit';
import { FIRST_GATED_CHANNEL, MeasuringChannel } from './measuring-channel';
import { CHANNEL_COUNT, G1FE, G1FS } from './timer-registers';
import { CCS } from './unit-registers';
import { WaveformChannel } from './waveform-channel';

const G1TM0_ADDRESS = 0x100;
/** G1PO4 opens the gate of channel 6, and G1PO5 that of channel 7. */
const GATE_OPENER_DISTANCE = 2;

/** The intelligent I/O of chapter 22: a base timer, eight channels and two communication units. */
export function createIntelligentIo(needs: Needs<'clocks' | 'interrupts' | 'pins'>): void {
  const block = needs.block('iio', '22');
  const channels: WaveformChannel[] = [];
  const timer = new BaseTimer(block, needs, () => channels[0]);
  const enables = timer.register(G1FE);
  const functions = timer.register(G1FS);

  for (let index = 0; index < CHANNEL_COUNT; index++) {
    const setup: ChannelSetup = {
      index,
      timer,
      pins: needs.pins,
      line: needs.interrupts.line(`TM1${index}` as GroupedSource),
      address: G1TM0_ADDRESS + 2 * index,
      enabled: () => (enables.value & (1 << index)) !== 0,
      measures: () => (functions.value & (1 << index)) !== 0,
    };
    const gateOpener = (): WaveformChannel => channels[index - GATE_OPENER_DISTANCE];
    // G1TMj is declared first, so that it is what a measuring channel's address reads.
    new MeasuringChannel(
      setup,
      needs.clocks.f1,
      index < FIRST_GATED_CHANNEL ? undefined : gateOpener,
    );
    channels.push(new WaveformChannel(setup, () => channels[index ^ 1]));
  }

  const clockSelect = block.register({
    ...CCS,
    onWrite: () => units.forEach((unit) => unit.clockChanged()),
  });
  const units: CommunicationUnit[] = ([0, 1] as const).map(
    (index) =>
      new CommunicationUnit(needs, {
        index,
        clockSelection: () => (clockSelect.value >> (2 * index)) & 0b11,
        timing: index === 1 ? { timer, channels } : undefined,
      }),
  );
  // Last, once every channel has forgotten what it was doing.
  block.onReset(() => timer.replan());
}
