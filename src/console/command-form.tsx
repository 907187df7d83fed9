/** The form for a command. Its fields come from the API's own schemas, which also check what is sent. */
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Action } from './action.js';
import { call } from './api.js';
import { command as send } from './results.js';

interface Schema {
  type?: string;
  enum?: string[];
  minimum?: number;
  maximum?: number;
  default?: unknown;
  anyOf?: Schema[];
  properties?: Record<string, Schema>;
  required?: string[];
}

interface Operation {
  summary: string;
  requestBody?: { content: { 'application/json': { schema: Schema } } };
}

const typeOf = ({ type, anyOf }: Schema): string => type ?? anyOf?.[0]?.type ?? 'object';
const isNested = (schema: Schema): boolean => ['object', 'array'].includes(typeOf(schema));

/** Text that is not of its type is sent as typed, for the API to refuse by name. */
function valueOf(typed: string, schema: Schema): unknown {
  if (typeOf(schema) === 'string') return typed;
  try {
    return JSON.parse(typed);
  } catch {
    return typed.trim() === '' || Number.isNaN(Number(typed)) ? typed : Number(typed);
  }
}

function hintOf(schema: Schema): string {
  const { minimum, maximum } = schema.anyOf?.[0] ?? schema;
  if (isNested(schema)) return 'JSON';
  return minimum === undefined || maximum === undefined ? '' : `${minimum} to ${maximum}`;
}

interface FieldProps {
  name: string;
  schema: Schema;
  required: boolean;
  typed: string;
  onType: (typed: string) => void;
}

function Field({ name, schema, required, typed, onType }: FieldProps): VNode {
  const choices = typeOf(schema) === 'boolean' ? ['true', 'false'] : schema.enum;
  const usual = schema.default === undefined ? '' : `${JSON.stringify(schema.default)} by default`;
  return (
    <label>
      {name}{' '}
      {choices ? (
        <select
          required={required}
          value={typed}
          onChange={({ currentTarget }) => onType(currentTarget.value)}
        >
          <option value="">{usual}</option>
          {choices.map((choice) => (
            <option>{choice}</option>
          ))}
        </select>
      ) : (
        <input
          class="code"
          size={isNested(schema) ? 40 : 15}
          required={required}
          placeholder={hintOf(schema)}
          value={typed}
          onInput={({ currentTarget }) => onType(currentTarget.value)}
        />
      )}
    </label>
  );
}

function useCommands(): Record<string, Operation | undefined> {
  const [commands, setCommands] = useState<Record<string, Operation | undefined>>({});
  useEffect(() => {
    const learn = ({ paths }: { paths: Record<string, { post?: Operation }> }): void => {
      const found = Object.entries(paths).flatMap(([path, { post }]) => {
        const name = /\/commands\/([A-Z]\w+)$/.exec(path)?.[1];
        return name ? [[name, post] as const] : [];
      });
      setCommands(Object.fromEntries(found));
    };
    call<Parameters<typeof learn>[0]>('GET', 'openapi.json').then(learn, () => undefined);
  }, []);
  return commands;
}

export function CommandForm({ dish }: { dish: string }): VNode {
  const commands = useCommands();
  const [command, setCommand] = useState('SetStandbyFPMode');
  const [typed, setTyped] = useState<Record<string, string>>({});
  const { properties = {}, required = [] } =
    commands[command]?.requestBody?.content['application/json'].schema ?? {};
  const fields = Object.entries(properties);

  const choose = (name: string): void => {
    setCommand(name);
    setTyped({});
  };
  const given = fields.flatMap(([name, schema]) =>
    typed[name] ? [[name, valueOf(typed[name], schema)] as const] : [],
  );
  return (
    <section>
      <h2>Send a command</h2>
      <div class="row">
        <label>
          Command{' '}
          <select value={command} onChange={({ currentTarget }) => choose(currentTarget.value)}>
            {Object.keys(commands).map((name) => (
              <option>{name}</option>
            ))}
          </select>
        </label>
        {fields.map(([name, schema]) => (
          <Field
            key={`${command} ${name}`}
            name={name}
            schema={schema}
            required={required.includes(name)}
            typed={typed[name] ?? ''}
            onType={(text) => setTyped((earlier) => ({ ...earlier, [name]: text }))}
          />
        ))}
        <Action label="Send" run={send(dish, command, Object.fromEntries(given))} />
      </div>
      <p class="legend">{commands[command]?.summary}</p>
    </section>
  );
}
