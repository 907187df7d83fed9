import { render, type VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../domain/common/errors.js';
import { someOf } from '../domain/common/text.js';
import { ApiError, call, keepToken, part } from './api.js';
import { ArrayPage } from './array-page.js';
import { DishPage } from './dish-page.js';
import { Action, Session, TemporalLink, type Me } from './parts.js';
import { CampaignPage } from './campaign-page.js';
import { ObservationPage } from './observation-page.js';
import { RunsPage } from './runs-page.js';
import { SubmitPage } from './submit-page.js';
import './style.css';

async function stowAll(): Promise<string> {
  const reports = await call<{ dish: string; error?: string }[]>('POST', 'stow');
  const missed = reports.filter(({ error }) => error);
  if (missed.length > 0)
    throw new Error(
      `NOT sent to ${someOf(missed.map(({ dish }) => dish))}: ${missed[0]?.error ?? ''}. Use "dishflow stow --all --direct".`,
    );
  return `Stow sent to ${reports.length} dishes`;
}

async function stow(dish: string): Promise<string> {
  await call('POST', `dishes/${part(dish)}/commands/SetStowMode`, '{"keepMaintenance": true}');
  return 'Stow sent';
}

function pageFor(section = '', name?: string): VNode {
  if (section === 'submit') return <SubmitPage />;
  if (section === 'dishes' && name) return <DishPage dish={name} />;
  if (section === 'campaigns' && name) return <CampaignPage id={name} />;
  if (section === 'observations') return name ? <ObservationPage id={name} /> : <RunsPage />;
  return <ArrayPage />;
}

function Console({ me }: { me: Me }): VNode {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => addEventListener('hashchange', () => setHash(location.hash)), []);
  const [, section, encoded] = hash.split('/');
  const name = new URLSearchParams(`name=${encoded ?? ''}`).get('name') || undefined;
  return (
    <Session.Provider value={me}>
      <header>
        <b>dishflow</b>
        <nav>
          <a href="#/">Array</a> <a href="#/observations">Observations</a>{' '}
          <a href="#/submit">Submit a plan</a> <TemporalLink />
        </nav>
        {me.name && (
          <span>
            {me.name} ({me.role})
          </span>
        )}
        {section === 'dishes' && name && (
          <Action
            key={name}
            danger
            label={`Stow ${name}`}
            confirm={`Stow ${name} now? Whatever it is doing is aborted.`}
            run={() => stow(name)}
          />
        )}
        <Action
          danger
          label="Stow all"
          confirm="Stow every dish now? All commands and observations are aborted."
          run={stowAll}
        />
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
