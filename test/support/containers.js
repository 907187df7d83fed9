// Runs the services of deploy/ as their containers would, with no container engine: the same command,
// environment and files, as the image's user. Paths go below a scratch folder, and addresses to loopback.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const dockerfile = readFileSync(join(ROOT, 'deploy/Dockerfile'), 'utf8')
  .split(/^FROM .*$/m)
  .at(-1);
const instruction = (name) => new RegExp(`^${name} (.*)`, 'm').exec(dockerfile)[1];

export function buildImage() {
  const folder = mkdtempSync(join(tmpdir(), 'dishflow-image-'));
  chmodSync(folder, 0o755);
  const [uid, gid] = instruction('USER').split(':').map(Number);
  const user = process.getuid() === 0 ? { uid, gid } : {};
  const image = join(folder, 'image');
  for (const [, from, to] of dockerfile.matchAll(/^COPY (?:--from=build \/app\/)?(\S+) (\S+)$/gm)) {
    const target = join(
      image,
      to.startsWith('/') ? '' : 'app',
      to.endsWith('/') ? to + from.split('/').at(-1) : to,
    );
    mkdirSync(dirname(target), { recursive: true });
    execFileSync('sh', [
      '-c',
      'cp -al "$0" "$1" 2>/dev/null || { rm -rf "$1"; cp -a "$0" "$1"; }',
      join(ROOT, from),
      target,
    ]);
  }
  const venv = join(image, 'opt/tango');
  // The system's own, as in the image. One in a home folder would be out of its user's reach.
  execFileSync('/usr/bin/python3', ['-m', 'venv', venv]);
  execFileSync(join(venv, 'bin/pip'), [
    'install',
    '--quiet',
    '--requirement',
    join(venv, 'requirements.txt'),
  ]);
  const ownEnvironment = Object.fromEntries(
    instruction('ENV')
      .split(' ')
      .map((pair) => pair.split('=')),
  );

  const running = new Set();
  let count = 0;
  return {
    /** A folder that the image's user may write. */
    volume(name, from) {
      const path = join(folder, name);
      if (from) cpSync(from, path, { recursive: true });
      else mkdirSync(path);
      if (user.uid) execFileSync('chown', ['-R', `${uid}:${gid}`, path]);
      return path;
    },

    /** `mounts` are by their paths in the container. Files are copied, and cannot be written; volumes are shared. */
    async start({ args, environment, mounts }) {
      const root = join(folder, `container-${++count}`);
      for (const [path, source] of Object.entries({ '/opt': join(image, 'opt'), ...mounts })) {
        mkdirSync(dirname(root + path), { recursive: true });
        if (source.startsWith(folder)) symlinkSync(source, root + path);
        else
          execFileSync('sh', [
            '-c',
            'cp -r "$0" "$1" && chmod -R a=rX,u+w "$1"',
            source,
            root + path,
          ]);
      }
      const local = (text) =>
        String(text)
          .replace(/^\/(etc|run|data|opt)\//, `${root}$&`)
          .replace('0.0.0.0', '127.0.0.1');
      const env = Object.fromEntries(
        Object.entries({ ...ownEnvironment, ...environment }).map(([name, value]) => [
          name,
          local(value),
        ]),
      );
      const [, program] = JSON.parse(instruction('ENTRYPOINT'));
      const child = spawn(process.execPath, [program, ...args.map(local)], {
        ...user,
        env,
        cwd: join(image, 'app'),
      });
      let log = '';
      child.stderr.on('data', (chunk) => (log += chunk));
      const closed = once(child, 'close');
      const service = {
        end: (signal = 'SIGTERM') => (
          running.delete(service),
          child.kill(signal),
          closed.then(([code]) => code)
        ),
      };
      running.add(service);
      await Promise.race([
        once(child.stdout, 'data'),
        closed.then(() => Promise.reject(new Error(`${args[0]} ended: ${log}`))),
      ]);
      return service;
    },

    stopAll: (signal) => Promise.all([...running].map((service) => service.end(signal))),
    remove: () => rmSync(folder, { recursive: true }),
  };
}
