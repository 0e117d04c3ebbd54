import type { Bit } from '../../core/signal/level';
import type { Sensor } from '../../core/signal/sensor';
import type { Block } from '../block';
import type { Pins } from '../pins/pins';
import type { SourceSelect } from './source-select';
import type { Vector } from './vector';

/** One of INT0 to INT5 (11.7). */
export class IntPin {
  private readonly sensor: Sensor;
  private readonly bothEdgesField: string;

  constructor(
    block: Block,
    pins: Pins,
    index: number,
    private readonly vector: Vector,
    private readonly select: SourceSelect,
  ) {
    this.bothEdgesField = `IFSR${index}`;
    this.sensor = pins.input(block.scope, `INT${index}`, {
      // An open pin rests at the inactive level, so the first drive to the active one counts.
      get floatingAs(): Bit {
        return vector.control.is('POL') ? 0 : 1;
      },
      onEdge: (level) => this.edge(level),
    });
    vector.onWanted(() => this.rearm());
    vector.written.watch(() => this.settingsChanged());
    select.written.watch(() => this.settingsChanged());
    block.onReset(() => this.settingsChanged());
  }

  private get bothEdges(): boolean {
    return this.select.register.is(this.bothEdgesField);
  }

  private edge(level: Bit): void {
    if (this.bothEdges || level === this.vector.control.get('POL')) this.vector.request();
    this.sensor.setEnabled(this.vector.wanted);
  }

  /** A level that lasts sets IR again as soon as it is cleared. */
  private rearm(): void {
    const control = this.vector.control;
    if (control.is('LVS') && this.sensor.level === control.get('POL')) this.vector.request();
    this.sensor.setEnabled(this.vector.wanted);
  }

  private settingsChanged(): void {
    const { control, level } = this.vector;
    if (level > 0 && this.bothEdges && (control.is('POL') || control.is('LVS'))) {
      control.warn(`POL and LVS must be 0 while ${this.bothEdgesField} selects both edges`, '11.7');
    }
    // POL may have changed how an open pin reads, which is no edge.
    this.sensor.setEnabled(false);
    this.rearm();
  }
}
