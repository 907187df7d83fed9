import { render, type VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../domain/common/errors.js';
import { Action } from './action.js';
import { Alarms } from './alarms.js';
import { ApiError, call, keepToken, statedName, stateName } from './api.js';
import { ArrayPage } from './array-page.js';
import { DishPage } from './dish-page.js';
import { LogPage } from './log-page.js';
import { NightPage } from './night-page.js';
import { Session, TemporalLink, type Me } from './parts.js';
import { CampaignPage } from './campaign-page.js';
import { ObservationPage } from './observation-page.js';
import { command, stowAll } from './results.js';
import { RunsPage } from './runs-page.js';
import { SubmitPage } from './submit-page.js';
import './style.css';

function pageFor(section = '', name?: string): VNode {
  if (section === 'log') return <LogPage />;
  if (section === 'night') return <NightPage />;
  if (section === 'submit') return <SubmitPage />;
  if (section === 'dishes' && name) return <DishPage dish={name} />;
  if (section === 'campaigns' && name) return <CampaignPage id={name} />;
  if (section === 'observations') return name ? <ObservationPage id={name} /> : <RunsPage />;
  return <ArrayPage />;
}

function Console({ me }: { me: Me }): VNode {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => addEventListener('hashchange', () => setHash(location.hash)), []);
  const [isMuted, mute] = useState(sessionStorage.getItem('muted') === 'true');
  useEffect(() => sessionStorage.setItem('muted', String(isMuted)), [isMuted]);
  const [, section, encoded] = hash.split('/');
  const name = new URLSearchParams(`name=${encoded ?? ''}`).get('name') || undefined;
  return (
    <Session.Provider value={me}>
      <header>
        <div class="bar">
          <b>dishflow</b>
          <nav>
            <a href="#/">Array</a> <a href="#/observations">Observations</a>{' '}
            <a href="#/submit">Submit a plan</a> <a href="#/night">Night</a> <a href="#/log">Log</a>{' '}
            <TemporalLink />
          </nav>
          {me.name ? (
            <span>
              {me.name} ({me.role})
            </span>
          ) : (
            <input
              aria-label="Your name, for the log"
              placeholder="Your name"
              size={9}
              maxLength={200}
              defaultValue={statedName()}
              onInput={({ currentTarget }) => stateName(currentTarget.value)}
            />
          )}
          <button
            type="button"
            class={isMuted ? 'doubtful' : ''}
            aria-pressed={isMuted}
            onClick={() => mute(!isMuted)}
          >
            {isMuted ? 'Muted' : 'Mute'}
          </button>
          {section === 'dishes' && name && (
            <Action
              key={name}
              danger
              label={`Stow ${name}`}
              confirm={`Stow ${name} now? Whatever it is doing is aborted.`}
              run={command(name, 'SetStowMode', { keepMaintenance: true })}
            />
          )}
          <Action
            danger
            label="Stow all"
            confirm="Stow every dish now? All commands and observations are aborted."
            run={stowAll}
          />
        </div>
        <Alarms isMuted={isMuted} />
      </header>
      <main key={hash}>{pageFor(section, name)}</main>
    </Session.Provider>
  );
}

function SignIn({ problem }: { problem: string }): VNode {
  const submit = (event: Event): void => {
    event.preventDefault();
    keepToken(document.querySelector('input')?.value.trim() ?? '');
    void enter('That token is not known.');
  };
  return (
    <main>
      <h1>dishflow</h1>
      <form class="row" onSubmit={submit}>
        <label>
          Token <input type="password" autofocus />
        </label>{' '}
        <button>Sign in</button>
      </form>
      <p role="alert">{problem}</p>
    </main>
  );
}

async function enter(ifRefused = ''): Promise<void> {
  const page = await call<Me>('GET', 'me').then(
    (me) => <Console me={me} />,
    (error: unknown) => (
      <SignIn
        problem={error instanceof ApiError && error.status === 401 ? ifRefused : messageOf(error)}
      />
    ),
  );
  render(page, document.body);
}

void enter();
