import { once } from 'node:events';
import { get } from 'node:http';
import { pinsClient, rawClient, servePins } from '../../support/pins';
import { DEMO_ELF, startServer } from '../../support/server';

async function statusOf(port: number, path: string, headers = {}) {
  const [response] = await once(
    get({ host: '127.0.0.1', port, path, headers, agent: false }),
    'response',
  );
  response.resume();
  return response.statusCode;
}

test('a foreign Origin is refused, and the page’s own and an allowed one are not', async () => {
  const { port } = await servePins(DEMO_ELF, { allowedOrigins: ['https://lab.example/'] });
  for (const origin of ['https://elsewhere.example', 'null', `http://127.0.0.1:${port + 1}`]) {
    await expect(rawClient(port, { origin })).rejects.toThrow('403');
  }
  await rawClient(port, { origin: `http://127.0.0.1:${port}` });
  await rawClient(port, { origin: `http://localhost:${port}` });
  await rawClient(port, { origin: 'https://lab.example' });
});

test('a foreign Host is refused even when the Origin agrees with it', async () => {
  const { port } = await servePins(DEMO_ELF, { allowedHosts: ['emulator'] });
  const Host = `elsewhere.example:${port}`;
  await expect(rawClient(port, { origin: `http://${Host}`, headers: { Host } })).rejects.toThrow(
    '403',
  );
  expect(await statusOf(port, '/schema.json', { Host })).toBe(403);
  expect(await statusOf(port, '/schema.json', { Host: `emulator:${port}` })).toBe(200);
  expect(await statusOf(port, '/schema.json', { Host: `localhost:${port}` })).toBe(200);
});

test('a token guards the socket and the page, but not the health check', async () => {
  const server = await startServer([], { env: { ...process.env, M32C_TOKEN: 'open sesame' } });
  const port = server.wsPort;
  await expect(pinsClient(port)).rejects.toThrow('401');
  await expect(pinsClient(port, 'open sesamo')).rejects.toThrow('401');
  await pinsClient(port, 'open sesame');
  await rawClient(port, {}, '/?token=open%20sesame');
  expect([await statusOf(port, '/'), await statusOf(port, '/health')]).toEqual([401, 200]);
  expect(server.stderr).not.toContain('sesame');
});

test('only the listed files are served', async () => {
  const { port } = await servePins(DEMO_ELF);
  for (const path of ['/../package.json', '/package.json', '//', '/constructor']) {
    expect(await statusOf(port, path)).toBe(404);
  }
});
