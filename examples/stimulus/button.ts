// Presses the demo's button three times, and prints how soon its LED answers.
//   m32c-gdbserver --demo
//   npx ts-node button.ts [ws://127.0.0.1:3334]
import { connect } from 'm32c-gdbserver';

const MS = 1_000_000;

async function main(url?: string): Promise<void> {
  const chip = await connect(url, { token: process.env.M32C_TOKEN });
  const { time: start } = await chip.call('sim.runFor', { ns: 20 * MS });

  const presses = [1, 2, 3].map((n) => start + n * 10 * MS);
  for (const at of presses) {
    await chip.call('pin.set', { pin: 'INT0', level: 0, at });
    await chip.call('pin.set', { pin: 'INT0', level: 'z', at: at + 5 * MS });
  }

  const lit: number[] = [];
  await chip.subscribe(['pin:P0_0'], ({ t, value }) => value === 1 && lit.push(t));
  await chip.call('sim.runFor', { ns: 40 * MS });
  lit.forEach((t, i) => console.log(`Press ${i + 1}: the LED lit after ${t - presses[i]} ns`));

  await chip.call('sim.resume');
  await chip.close();
}

void main(process.argv[2]);
