// Talks to the daemon. The token goes in a header: a cookie would also reach every other server
// on that machine. EventSource cannot send a header, so the events are read with fetch().
import { loadStored, store } from './dom.js';

const RETRY_MS = 1000;
const SILENCE_MS = 25000; // the daemon speaks at least every ten seconds

let token = loadStored('token');

export function setToken(text, isPermanent) {
  token = text;
  store('token', token, isPermanent);
}

// The set-up prints an address that ends in #token=…, a part that a browser sends to nobody.
function takeTokenFromAddress() {
  const given = new URLSearchParams(location.hash.slice(1).replace(/\+/g, '%2B')).get('token');
  if (!given) return false;
  setToken(given, true);
  history.replaceState(null, '', location.pathname);
  return true;
}

takeTokenFromAddress();
addEventListener('hashchange', () => takeTokenFromAddress() && location.reload());

// Its message is for the user.
export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

const reasonIn = (body) =>
  body.startsWith('{') ? JSON.parse(body).error : body.trim().replace(/^error [a-z-]+: /, '');

export async function request(path, options = {}) {
  const headers = { ...options.headers };
  if (token) headers.Authorization = `Bearer ${encodeURIComponent(token)}`;
  const signal = options.signal || AbortSignal.timeout(SILENCE_MS);
  const response = await fetch(path, { ...options, headers, signal });
  if (response.status === 413) throw new Refusal('this is too long; shorten it', 413);
  if (!response.ok) throw new Refusal(reasonIn(await response.text()), response.status);
  return response;
}

export const post = (path, body = '') => request(path, { method: 'POST', body });

export const explain = (error) =>
  error instanceof Refusal ? error.message : 'the daemon does not answer';

// Returns a function that runs the task, one at a time, so that answers neither pile up nor cross.
// All calls that come during a run cause one more.
export function oneAtATime(task) {
  let isRunning = false, isOutdated = false;
  return async () => {
    isOutdated = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isOutdated) {
        isOutdated = false;
        await task();
      }
    } finally {
      isRunning = false;
    }
  };
}

// Returns a function that runs each task it is given after those before.
export function makeQueue() {
  let last = Promise.resolve();
  return (task) => (last = last.then(task, task));
}

async function readEvents(abort, listener) {
  const watch = () => setTimeout(() => abort.abort(), SILENCE_MS);
  let watchdog = watch();
  try {
    const reader = (await request('api/events', { signal: abort.signal })).body.getReader();
    const decoder = new TextDecoder();
    let unfinished = '';
    for (let chunk; !(chunk = await reader.read()).done;) {
      clearTimeout(watchdog);
      watchdog = watch();
      const events = (unfinished + decoder.decode(chunk.value, { stream: true })).split('\n\n');
      unfinished = events.pop();
      for (const event of events) {
        const [, name, data] = /^event: (\w+)\ndata: (.*)$/s.exec(event);
        listener[name](JSON.parse(data));
      }
    }
  } finally {
    clearTimeout(watchdog);
    abort.abort();
  }
}

const visibilityChange = () => new Promise((resolve) =>
  document.addEventListener('visibilitychange', resolve, { once: true }));

// Calls listener.frame() and .state() with each event, and .lost() with each failure. It awaits
// .locked() when a token is needed. A hidden tab lets go, so that the daemon can sleep.
export async function follow(listener) {
  let abort = new AbortController();
  document.addEventListener('visibilitychange', () => document.hidden && abort.abort());
  for (;;) {
    if (document.hidden) await visibilityChange();
    abort = new AbortController();
    const failure = await readEvents(abort, listener).catch((error) => error);
    if (failure && failure.status === 401) {
      await listener.locked(Boolean(token));
    } else if (!document.hidden) {
      listener.lost(failure instanceof Refusal ? failure.message : '');
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}
