import { Emitter } from '../../core/signal/outlet';
import type { CanBus, CanFrame } from '../../peripherals/can';
import { SCENARIO_LIMITS } from './limits';

/** The name under which a scenario sends its own frames. No chip can have it. */
export const SCENARIO_SENDER = '(scenario)';

/** The CAN frames that chips have sent and no step has consumed, oldest first. */
export class FrameLog {
  readonly grew = new Emitter<CanFrame>();
  unread: CanFrame[] = [];

  constructor(bus: CanBus) {
    const { keptFrames } = SCENARIO_LIMITS;
    bus.frames.watch(({ frame, sender }) => {
      if (sender === SCENARIO_SENDER) return;
      if (this.unread.push(frame) > 2 * keptFrames) this.unread = this.unread.slice(-keptFrames);
      this.grew.emit(frame);
    });
  }
}
