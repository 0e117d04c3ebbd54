import { join } from 'node:path';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import { eventually } from '../../support/eventually';
import { pinsClient, servePins } from '../../support/pins';
import { CliProcess, DEMO_ELF, startServer } from '../../support/server';
import { describeWithTools, findTool, ROOT } from '../../support/tools';

const fixture = (name: string) => join(ROOT, 'test', 'firmware', `${name}.elf`);

let browser: Browser;
let page: Page;
/** Exceptions, dialogs, and anything that the page's security policy had to block. */
let mishaps: string[];

const region = (name: string) => page.getByRole('region', { name });
const device = (name: string) => region('Board').getByRole('group', { name, exact: true });
const button = (name: string, within: Page | Locator = page) =>
  within.getByRole('button', { name, exact: true });
const shows = (where: Locator, text: string | RegExp) => where.filter({ hasText: text }).waitFor();
const stateIs = (text: string) => shows(page.getByRole('status'), text);
const terminalShows = (text: string) => shows(page.locator('.xterm-rows:visible'), text);

async function open(port: number, query = '') {
  await page.goto(`http://127.0.0.1:${port}/${query}`);
  await page.getByRole('gridcell', { name: /^P0_0/ }).waitFor();
}

async function typeLine(line: string) {
  await page.locator('.screen:visible').click();
  await page.keyboard.type(`${line}\n`);
}

async function press(...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key);
}

async function tabTo(wanted: Locator) {
  const element = await wanted.elementHandle();
  while (!(await element!.evaluate((it) => it === document.activeElement))) await press('Tab');
}

/** How many pixels are painted in the first lane's green, in the upper half of that lane. */
async function highPixelsOfFirstLane() {
  const { height } = (await region('Trace').getByRole('listitem').first().boundingBox())!;
  return page.locator('.plot canvas').evaluate((canvas: HTMLCanvasElement, rows) => {
    const { data } = canvas.getContext('2d')!.getImageData(0, 0, canvas.width, rows);
    return data.filter((green, i) => i % 4 === 1 && green > 150).length;
  }, height / 2);
}

describeWithTools(['chromium'], 'the panel in Chromium', () => {
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findTool('chromium') });
  });
  afterAll(() => browser.close());

  beforeEach(async () => {
    page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    mishaps = [];
    page.on('pageerror', (error) => mishaps.push(error.message));
    page.on(
      'console',
      (line) => /Content Security Policy/.test(line.text()) && mishaps.push(line.text()),
    );
    page.on('dialog', (dialog) => mishaps.push(dialog.message()));
  });
  afterEach(async () => {
    await page.close();
    expect(mishaps).toEqual([]);
  });

  test('the demo’s button lights its LED and shows in the trace, and its prompt answers in plain text', async () => {
    await open((await startServer(['--demo'])).wsPort);
    const ledLevel = region('Trace').getByRole('listitem', { name: 'P0_0' }).locator('.level');
    await shows(device('led'), 'off');
    await shows(ledLevel, '0');
    expect(await highPixelsOfFirstLane()).toBe(0);

    await button('Press').hover();
    await page.mouse.down();
    await shows(device('led'), 'on');
    await shows(ledLevel, '1');
    await page.mouse.up();
    await shows(device('led'), 'off');
    await shows(ledLevel, '0');
    expect(await highPixelsOfFirstLane()).toBeGreaterThan(0);

    await terminalShows('M32C/84 demo ready');
    await typeLine('status');
    await terminalShows('button presses: 1');
    // The firmware echoes it, so it comes back as the chip's own output.
    const markup = '<img src=x onerror=alert(1)><b>hi</b>';
    await typeLine(markup);
    await terminalShows(markup);
    expect(await page.locator('img, #terminal b').count()).toBe(0);
  });

  test('the keyboard alone runs the chip, presses a button, drives a pin and reads a register', async () => {
    const { wsPort } = await startServer(['--demo', '--no-run']);
    const client = await pinsClient(wsPort);
    await open(wsPort);
    await tabTo(page.getByLabel('Time to run for'));
    await page.keyboard.type('25ms\n');
    await shows(page.getByRole('banner'), '0.025 000');
    await press('Shift+Tab', 'Shift+Tab', 'Shift+Tab', 'Enter');
    await stateIs('Running');

    await tabTo(button('Press'));
    await page.keyboard.down('Space');
    await shows(device('led'), 'on');
    await page.keyboard.up('Space');
    await shows(device('led'), 'off');

    await tabTo(page.getByRole('gridcell', { selected: true }));
    await press('ArrowDown', 'ArrowLeft', '1', 't');
    await page.getByRole('gridcell', { name: 'P1_1: input, high, driven' }).waitFor();
    expect(await client.call('pin.get', { pin: 'P1_1' })).toEqual({ level: 1 });
    await press('z');
    await shows(region('Trace').getByRole('listitem', { name: 'P1_1' }).locator('.level'), 'z');

    await tabTo(page.getByLabel('Waveforms'));
    await press('+');
    await shows(page.getByTitle('Time in sight'), '2.5 s');
    await press('[');
    await region('Trace').getByRole('button', { name: 'Live', pressed: false }).waitFor();
    await shows(page.locator('.cursor-time'), /\d\.\d{3} \d{3} \d{3} s/);

    // The way there leads through the terminal, which must not keep the focus.
    await tabTo(page.getByLabel('Search registers'));
    await page.keyboard.type('ta0');
    await page.getByRole('option', { name: /^TA0 /, selected: true }).waitFor();
    await press('ArrowDown');
    await page.getByRole('option', { name: /^TA0\w/, selected: true }).waitFor();
    await page.keyboard.type('mr');
    await shows(page.getByRole('row', { name: 'TCK' }), /01.*f8/);
  });

  test('with its token, it finds a restarted server and takes up its trace and terminal again', async () => {
    const args = ['--demo', '--token', 'a&b c'];
    const first = await startServer(args);
    await open(first.wsPort, `?token=${encodeURIComponent('a&b c')}`);
    await page.getByLabel('Add a pin').fill('int1');
    await press('Enter');
    await first.stop();
    await stateIs('Reconnecting');

    new CliProcess([...args, '--port', '0', '--ws-port', String(first.wsPort)]);
    await stateIs('Running');
    await typeLine('fact 5');
    await terminalShows('factorial: 120');
    await page.getByRole('gridcell', { name: /^P8_3/ }).click();
    await shows(region('Trace').getByRole('listitem', { name: 'P8_3' }).locator('.level'), '0');
  });

  test('each kind of board device shows and can be worked, and a narrow window needs no sideways scrolling', async () => {
    const data = [0, 1, 2, 3, 4, 5, 6, 7].map((bit) => `P2_${bit}`);
    const { port, client } = await servePins(DEMO_ELF, {
      board: {
        spec: {
          devices: {
            volume: { type: 'potentiometer', pin: 'AN0' },
            knob: { type: 'encoder', a: 'P4_0', b: 'P4_1', 'edges-per-step': 1 },
            notes: {
              type: 'i2c-eeprom',
              scl: 'P7_1',
              sda: 'P7_0',
              size: 256,
              contents: [0xca, 0xfe],
            },
            store: {
              type: 'spi-memory',
              sck: 'P5_0',
              mosi: 'P5_1',
              miso: 'P5_2',
              cs: 'P5_3',
              size: 8192,
            },
            lcd: { type: 'hd44780', rs: 'P3_0', e: 'P3_1', data },
          },
        },
      },
    });
    await client.call('sim.runFor', { ns: 20e6 });
    const DISPLAY_ON = 0x0c;
    for (const [i, value] of [DISPLAY_ON, ...Buffer.from('<b>hi')].entries()) {
      await client.call('port.set', { port: 2, value });
      await client.call('pin.set', { pin: 'P3_0', level: i === 0 ? 0 : 1 });
      for (const level of [1, 0] as const) {
        await client.call('pin.set', { pin: 'P3_1', level });
        await client.call('sim.runFor', { ns: 50e3 });
      }
    }
    await page.setViewportSize({ width: 400, height: 800 });
    await open(port);

    await shows(device('lcd'), '<b>hi');
    await shows(device('store'), '8 KB');
    await device('notes').getByText('256 B').click();
    await device('notes').getByText('00: CA FE FF').waitFor();
    await button('Turn down').click();
    await shows(device('knob'), '-1');
    await device('volume').getByRole('slider').fill('0.2');
    await shows(region('Analog'), /AN0\s*1.00 V/);
    await page.getByRole('slider', { name: 'AN1' }).fill('3.3');
    await eventually(async () => (await client.call('analog.get', { pin: 'AN1' })).volts === 3.3);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(400);
  });

  test('D/A outputs read in volts, and a warning from before the page opened is listed', async () => {
    const { port, client } = await servePins(fixture('analog/dac'), { program: 'two_levels' });
    await client.call('sim.runFor', { ns: 10e6 });
    await open(port);
    await shows(page.getByRole('group', { name: 'DA0' }), '1.25 V');
    await shows(page.locator('footer'), 'No warnings');

    const sloppy = await servePins(fixture('analog/adc'), { program: 'broken_rules' });
    await sloppy.client.call('sim.runFor', { ns: 10e6 });
    await open(sloppy.port);
    await shows(page.locator('footer summary'), /\d warnings.*manual section/);
    await shows(page.getByRole('group', { name: 'DA0' }), 'off');
  });

  test('a CAN frame goes to the firmware and its answer is listed, and a bad one is explained', async () => {
    const { port } = await servePins(fixture('can/can'), { program: 'echo', speed: 'realtime' });
    await open(port);
    await button('Resume').click();
    await page.getByLabel('Identifier').fill('800');
    await button('Send').click();
    await shows(page.locator('footer').getByRole('alert'), '29-bit');
    await page.getByLabel('Identifier').fill('123');
    await page.getByRole('textbox', { name: 'Data' }).fill('01 a2FF');
    await button('Send').click();
    await region('CAN').getByRole('row', { name: '123 3 01 A2 FF' }).waitFor();
    await shows(region('CAN'), '2 frames');
  });
});
