import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Chip } from '../../../peripherals/chip';
import { boardSchema } from '../../../server/board/schema';
import { parseYaml } from '../../../server/files/yaml';
import { PACKAGE_ROOT } from '../../../server/package-root';
import { scenarioSchema } from '../../../server/scenario/schema';
import { bindSignals } from '../../../server/vcd/binding';
import { VcdReader } from '../../../server/vcd/reader';
import { splice } from '../mutate';
import { acceptedOrRefused, check, type Target } from '../target';

const VCD = `$timescale 10 ns $end
$scope module bench $end
$var wire 1 ! P8_2 $end $var wire 4 " P6 [7:4] $end $var real 64 # AN0 $end
$upscope $end $enddefinitions $end
#0 $dumpvars 1! b1x " r2.5 # $end
#5 0! bz010 "
#70 $comment two words $end x! r1e-3 #
`;
const VCD_WORDS = ['$end', ' $var ', '$scope ', ' #', ' b', ' r', '[3]', '[0:99]', 'fs', '\n', '-'];
const YAML_WORDS = [
  '&a ',
  '*a',
  '<<: ',
  '!!binary ',
  '? ',
  '- ',
  ': ',
  '[',
  '{',
  '\n',
  '---\n',
  '__proto__',
];

export const vcd: Target = {
  quickCases: 1000,
  prepare: () => {
    const { pins } = new Chip();
    return (random) =>
      acceptedOrRefused(() => {
        const reader = new VcdReader(splice(random, VCD, VCD_WORDS), 'capture.vcd');
        bindSignals(pins, reader.variables, {}, 'capture.vcd');
        let latestNs = 0;
        for (const { timeNs } of reader.changes()) {
          check(timeNs >= latestNs, `Time goes from ${latestNs} to ${timeNs}`);
          latestNs = timeNs;
        }
      });
  },
};

export const yaml: Target = {
  quickCases: 100,
  prepare: () => {
    const example = (name: string): string =>
      readFileSync(join(PACKAGE_ROOT, 'examples', 'fan-controller', name), 'utf8');
    const samples = [
      { text: example('board.yaml'), schema: boardSchema },
      ...['can', 'stall', 'budgets'].map((name) => ({
        text: example(`scenarios/${name}.yaml`),
        schema: scenarioSchema,
      })),
    ];
    return (random) => {
      const { text, schema } = random.pick(samples);
      const file = Buffer.from(splice(random, text, YAML_WORDS));
      return acceptedOrRefused(() => parseYaml(file, 'file.yaml', schema));
    };
  },
};
