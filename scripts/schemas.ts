import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { boardSchema } from '../server/board/schema';
import { protocolSchema } from '../server/pins/protocol';
import { scenarioJsonSchema } from '../server/scenario/schema';

export const SCHEMA_FOLDER = join(__dirname, '..', 'docs', 'schemas');

/** The published JSON Schemas, by file name. */
export function publishedSchemas(): Record<string, object> {
  return {
    'pins.schema.json': protocolSchema(),
    'board.schema.json': z.toJSONSchema(boardSchema, { io: 'input' }),
    'scenario.schema.json': scenarioJsonSchema(),
  };
}

if (require.main === module) {
  mkdirSync(SCHEMA_FOLDER, { recursive: true });
  for (const [file, schema] of Object.entries(publishedSchemas())) {
    writeFileSync(join(SCHEMA_FOLDER, file), `${JSON.stringify(schema, null, 1)}\n`);
  }
}
