import type { Register } from '../../core/bus/register';
import type { Needs } from '../services';
import type { BaseTimer } from './base-timer';
import { HdlcReceiver } from './hdlc-receiver';
import { HdlcTransmitter } from './hdlc-transmitter';
import { SerialOutput } from './serial-output';
import { SynchronousMode, type UnitOutputs } from './synchronous-mode';
import { TransferClock } from './transfer-clock';
import { UartMode } from './uart-mode';
import { UnitCore } from './unit-core';
import { type UnitIndex, UnitMode } from './unit-registers';
import type { WaveformChannel } from './waveform-channel';

const HDLC_CLOCK_CHANNEL = 1;
const SERIAL_CLOCK_CHANNEL = 3;

interface UnitConfig {
  readonly index: UnitIndex;
  /** Its two bits of CCS. */
  readonly clockSelection: () => number;
  /** Unit 1 works with the base timer and its channels. */
  readonly timing?: { readonly timer: BaseTimer; readonly channels: readonly WaveformChannel[] };
}

/** One communication unit (22.4), put together from its modes. */
export class CommunicationUnit {
  private readonly core: UnitCore;
  private readonly expansion: Register;

  constructor(needs: Needs<'clocks' | 'interrupts' | 'pins'>, config: UnitConfig) {
    const { index, clockSelection, timing } = config;
    const { pins, interrupts } = needs;
    const block = needs.block(`iio-unit${index}`, '22.4');
    const channelClock = timing && {
      timer: timing.timer,
      channel: () =>
        timing.channels[core.mode === UnitMode.Hdlc ? HDLC_CLOCK_CHANNEL : SERIAL_CLOCK_CHANNEL],
    };
    const clock = new TransferClock(needs.clocks, clockSelection, channelClock);
    const core: UnitCore = (this.core = new UnitCore(block, index, clock, interrupts));
    this.expansion = core.declare('EMR');

    const halfBits = block.clock('half-bits');
    const [dataPin, clockPin] = timing?.channels ?? [pins.output('ISTxD0'), pins.output('ISCLK0')];
    const outputs: UnitOutputs = {
      halfBits,
      data: new SerialOutput(block, 'data-out', halfBits, dataPin, () => this.invertsData),
      clock: new SerialOutput(block, 'clock-out', halfBits, clockPin, () => clock.inverted),
    };
    core.changed.watch(() => {
      outputs.data.show();
      outputs.clock.show();
    });
    new SynchronousMode(core, pins, outputs);
    if (index === 1) new UartMode(core, pins, outputs);
    new HdlcTransmitter(core, this.expansion, interrupts.line(`G${index}TO`));
    new HdlcReceiver(core, this.expansion, interrupts);
    core.changed.watch(() => this.check());

    timing?.timer.changed.watch(() => this.enabled && this.clockChanged());
    block.onReset(() => core.changed.emit());
  }

  clockChanged(): void {
    this.core.changed.emit();
  }

  private get enabled(): boolean {
    return this.core.control.is('TE') || this.core.control.is('RE');
  }

  private get invertsData(): boolean {
    const { control, mode, index } = this.core;
    if (mode === UnitMode.Uart && index === 1) return control.is('TE') && !control.is('OPOL');
    return control.is('OPOL');
  }

  /** Settings are judged only once the unit has work to do, since they come in any order. */
  private check(): void {
    const { format, control, receiveControl, mode, index, hasByte } = this.core;
    const { expansion } = this;
    if (!this.enabled) return;
    if (mode === UnitMode.Special) format.warn('Special communication mode is not emulated');
    if (!hasByte && control.is('TXEPT')) return;
    if (mode === UnitMode.Uart && index === 0) format.warn('Unit 0 has no UART mode');
    if (mode === UnitMode.Synchronous && control.is('RE') && !receiveControl.is('RSHTE')) {
      receiveControl.warn('RSHTE must be 1 to receive in clock synchronous mode', '22.4.1');
    }
    if (mode === UnitMode.Hdlc && !(expansion.is('TXSL') && expansion.is('RXSL'))) {
      expansion.warn('TXSL and RXSL must be 1 in HDLC mode, which uses no pins', '22.4.3');
    }
    const ownClock = !(mode === UnitMode.Synchronous && format.is('CKDIR'));
    if (ownClock && this.core.clock.hz === 0) {
      format.warn('Start the transfer clock before sending', '27.12.1');
    }
  }
}
