import type { Bus } from '../../core/bus/bus';
import type { Region } from '../../core/bus/region';

/** Regions that come and go together. Mapping throws decoded code away, so it is done sparingly. */
export class RegionSet {
  private settings: readonly unknown[] | undefined = undefined;
  private names: readonly string[] = [];

  constructor(private readonly bus: Bus) {}

  /** Maps what `build` gives, first on top, unless `settings` are the same as last time. */
  update(settings: readonly unknown[], build: () => readonly Region[]): void {
    if (this.settings?.every((setting, index) => setting === settings[index])) return;
    this.settings = settings;
    const regions = build();
    for (const name of this.names) this.bus.unmap(name);
    for (const region of regions) this.bus.map(region, true);
    this.names = regions.map(({ name }) => name);
  }
}
