// Talks to the daemon. The token goes in a header: a cookie would also reach every other server
// on that machine. EventSource cannot send a header, so the events are read with fetch().
import { recall, remember } from './dom.js';

const RETRY_MS = 1000;
const SILENCE_MS = 25000; // the daemon speaks at least every ten seconds

let token = recall('token');

export function setToken(text, forGood) {
  token = text;
  remember('token', token, forGood);
}

class Refusal extends Error {
  constructor(status, text) {
    super(text.startsWith('{') ? JSON.parse(text).error
      : text.trim().replace(/^error [a-z-]+: /, ''));
    this.status = status;
  }
}

async function request(name, options) {
  const headers = token ? { Authorization: `Bearer ${encodeURIComponent(token)}` } : {};
  const response = await fetch(`api/${name}`, { headers, ...options });
  if (response.status === 413) throw new Refusal(413, 'this is too long; shorten it');
  if (!response.ok) throw new Refusal(response.status, await response.text());
  return response;
}

export const post = (name, body = '') => request(name, { method: 'POST', body });

export const explain = (error) =>
  error instanceof Refusal ? error.message : 'the daemon does not answer';

async function readEvents(abort, listener) {
  const watch = () => setTimeout(() => abort.abort(), SILENCE_MS);
  let watchdog = watch();
  try {
    const reader = (await request('events', { signal: abort.signal })).body.getReader();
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
