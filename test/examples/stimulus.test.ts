import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { fixturePath } from '../support/bench';
import { base64, servePins } from '../support/pins';
import { DEMO_ELF, startServer } from '../support/server';
import { describeUnlessMissing, findPython, ROOT } from '../support/tools';

async function run(command: string, args: string[], script: string, port: number) {
  const path = join(ROOT, 'examples', 'stimulus', script);
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: '1' };
  return (
    await promisify(execFile)(command, [...args, path, `ws://127.0.0.1:${port}`], {
      cwd: ROOT,
      env,
    })
  ).stdout;
}

test('the TypeScript example sees the LED answer each press', async () => {
  const { wsPort } = await startServer(['--demo']);
  const output = await run(process.execPath, ['-r', 'ts-node/register'], 'button.ts', wsPort);
  expect(output).toMatch(/^(Press [123]: the LED lit after \d{4} ns\n){3}$/);
});

const python = findPython('websockets');

describeUnlessMissing(python ? [] : ['python3-websockets'], 'Python', () => {
  test('presses the button, and the firmware counts the presses', async () => {
    const { port } = await servePins(DEMO_ELF);
    expect(await run(python!, [], 'button.py', port)).toContain('button presses: 5');
  });

  test('plays an I2C sensor that firmware reads', async () => {
    const { client, port } = await servePins(fixturePath('devices/boards'), { program: 'sensor' });
    expect(await run(python!, [], 'i2c_sensor.py', port)).toMatch(
      /^\d+ ns: read from register 5\n$/,
    );
    const readBack = await client.call('memory.read', { address: 'read_back', length: 3 });
    expect(readBack.data).toBe(base64([25, 128, 1]));
  });
});

const pyserial = findPython('serial');

describeUnlessMissing(pyserial ? [] : ['python3-serial'], 'pyserial', () => {
  test('talks to the demo through --uart-port', async () => {
    const server = await startServer(['--demo', '--uart-port', '0=0']);
    const [, port] = await server.waitFor('stderr', /UART0 on \S+:(\d+)/);
    const script = `import serial; s = serial.serial_for_url("socket://127.0.0.1:${port}"); s.write(b"fact 7\\r"); print(s.read_until(b"5040"))`;
    expect((await promisify(execFile)(pyserial!, ['-c', script])).stdout).toContain(
      'factorial: 5040',
    );
  });
});
