import { VERSION } from '../../gen/build-info.js';
import type { Route } from './route.js';
import { SCHEMAS, type Schema } from './schemas.js';

const NAMES = new Map<Schema, string>(Object.entries(SCHEMAS).map(([name, schema]) => [schema, name]));

/** The OpenAPI document of these routes. */
export function openApiOf(routes: readonly Route[]): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    const [method = '', path = ''] = route.at.split(' ');
    (paths[`/api${path}`] ??= {})[method.toLowerCase()] = operationOf(route, path);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'sen-ts', version: VERSION },
    security: [{ bearer: [] }, { cookie: [] }],
    paths,
    components: {
      schemas: SCHEMAS,
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' },
        cookie: { type: 'apiKey', in: 'cookie', name: 'token' },
      },
    },
  };
}

function operationOf({ summary, isOpen, takes, gives }: Route, path: string): object {
  const names = path.match(/(?<=\{)\w+/g) ?? [];
  const inPath = names.map((name) => ({ name, in: 'path', required: true, schema: { type: 'string' } }));
  const inQuery = gives === SCHEMAS.Object ? [{ name: 'includeValues', in: 'query', schema: { type: 'boolean' } }] : [];
  const content = gives === 'stream' ? { 'text/event-stream': { schema: { type: 'string' } } } : jsonOf(gives);
  return {
    summary,
    ...(isOpen && { security: [] }),
    parameters: [...inPath, ...inQuery],
    ...(takes && { requestBody: { content: jsonOf(takes) } }),
    responses: {
      200: { description: 'Success', content },
      '4XX': { description: 'Refused', content: jsonOf(SCHEMAS.Error) },
    },
  };
}

function jsonOf(schema: Schema): object {
  const name = NAMES.get(schema);
  return { 'application/json': { schema: name ? { $ref: `#/components/schemas/${name}` } : schema } };
}
