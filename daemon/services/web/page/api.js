// Talks to the daemon, and knows whether the page is live: whether what it shows is current.
// events.c describes the events. EventSource cannot send a header, so they are read with fetch().
import { loadStored, setText, store } from './dom.js';

const LIVE_MS = 3000; // the page is live while the newest clock event is younger than this
const SILENCE_MS = 6000; // after so long without a byte, it connects again
const RETRY_MS = 1000;
const POLL_MS = 400;
const REQUEST_MS = 15000;
const REPLY_MS = 1000; // how long a change waits for its reply, past its deadline
const NOTE_MS = 5000; // how long NO_ANSWER stays if the page has been live all along
const MAX_DRIFT = 1.01; // of the browser's clock against the daemon's

const NO_ANSWER = 'the daemon does not answer';
const TOKEN_PREFIX = '#token=';

// What a browser itself percent-encodes in that part of an address.
const BROWSER_ESCAPES = /%(20|22|3C|3E|60)|(%[89A-F][0-9A-F])+/g;

// The newest clock event: the daemon's "time", and the performance.now() "at" which it was sent.
let clock = null, isLive = false;

const running = new Set(); // the AbortController of each request, and of the stream
const outageNotes = new Map(); // each element that says NO_ANSWER, and since when

// What the daemon has, for main.js to keep current.
export const daemon = {
  rows: 0, hasPixels: false, screenNames: [], pushedNames: [], sourceNames: [],
};

// The tokens to try. One that is typed, or given in the address, is stored only once the daemon has
// accepted it, so a wrong one cannot replace the right one.
let candidates = []; // {text, isPermanent}; the stored token has no isPermanent

function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

// The set-up prints an address that ends in #token=…, a part that a browser sends to nobody. A %41
// in it may belong to the token or stand for an A, so each reading is tried.
function takeFromAddress() {
  if (!location.hash.startsWith(TOKEN_PREFIX)) return;
  const given = location.hash.slice(TOKEN_PREFIX.length);
  const readings = new Set([given.replace(BROWSER_ESCAPES, decode), decode(given), given]);
  candidates = [...readings].filter(Boolean).map((text) => ({ text, isPermanent: true }));
  history.replaceState(null, '', location.pathname);
}

takeFromAddress();
if (loadStored('token')) candidates.push({ text: loadStored('token') });
addEventListener('hashchange', () => location.hash.startsWith(TOKEN_PREFIX) && location.reload());

// It goes in a header: a cookie would also reach every other server on that machine.
const tokenHeaders = () =>
  candidates.length ? { Authorization: `Bearer ${encodeURIComponent(candidates[0].text)}` } : {};

export function tryToken(text, isPermanent) {
  candidates = [{ text, isPermanent }];
}

function acceptToken() {
  if (!candidates.length) return;
  const [{ text, isPermanent }] = candidates;
  if (isPermanent !== undefined) store('token', text, isPermanent);
  candidates = [{ text }];
}

// Drops the current candidate. Says whether there was one, and whether another is left to try.
function rejectToken() {
  return { wasSent: Boolean(candidates.shift()), hasNext: candidates.length > 0 };
}

// Its message is for the user.
export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

// Any other reply than the daemon's own comes from a proxy that cannot reach it.
async function errorOf(response) {
  const { status } = response, body = await response.text();
  const [, reason] = /^error [a-z-]+: (.*)/.exec(body) || [];
  if (status === 413) return new Refusal('this is too long; shorten it', status);
  if (status >= 500) return new Error(NO_ANSWER);
  return new Refusal(body.startsWith('{') ? JSON.parse(body).error
    : reason || `the request was refused with status ${status}`, status);
}

async function fetchOk(path, options) {
  const headers = { ...options.headers, ...tokenHeaders() };
  const response = await fetch(path, { ...options, headers });
  if (!response.ok) throw await errorOf(response);
  return response;
}

// Ends the stream and every request, so that follow() connects again.
function disconnect() {
  for (const abort of running) abort.abort();
  running.clear();
}

export function request(path, options = {}, limit = REQUEST_MS) {
  const abort = new AbortController();
  running.add(abort);
  setTimeout(() => {
    abort.abort();
    running.delete(abort);
  }, limit);
  return fetchOk(path, { ...options, signal: abort.signal });
}

export const post = (path, body = '') => request(path, { method: 'POST', body });

export function checkLive() {
  if (!isLive) throw new Error(NO_ANSWER);
}

// A request that changes something. It is done by the deadline, a performance.now(), or never: it
// is not sent unless the page is live, and the daemon refuses it if it arrives later.
export async function requestChange(path, options, deadline) {
  const left = deadline - performance.now();
  checkLive();
  if (left <= 0) throw new Error(NO_ANSWER);
  const headers = {
    ...options.headers, 'Lcdmux-Deadline': Math.floor(clock.time + deadline - clock.at),
  };
  try {
    return await request(path, { ...options, headers }, left + REPLY_MS);
  } catch (error) {
    if (error.name === 'AbortError' && isLive) disconnect();
    throw error;
  }
}

// A line of the file means nothing to someone who has never seen it.
export const explain = (error) =>
  error instanceof Refusal ? error.message.replace(/^pages\.conf:\d+: /, '') : NO_ANSWER;

// Shows a failure in the element. One that is only the lost connection goes when that is back.
export function showFailure(element, error, text = explain(error)) {
  setText(element, text);
  if (error instanceof Refusal) outageNotes.delete(element);
  else outageNotes.set(element, performance.now());
}

function clearOutageNotes(leastAge) {
  for (const [element, since] of outageNotes) {
    if (performance.now() - since < leastAge) continue;
    setText(element, '');
    outageNotes.delete(element);
  }
}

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

// Random, and the same in all windows of this browser.
function browserId() {
  if (!loadStored('browser')) store('browser', Math.random().toString(36).slice(2), true);
  return loadStored('browser') || 'without-storage';
}

// Calls the handler of each event's name, until the reply ends.
async function readEvents(abort, handlers) {
  const watch = () => setTimeout(() => abort.abort(), SILENCE_MS);
  let watchdog = watch();
  try {
    const response = await fetchOk('api/events',
      { signal: abort.signal, headers: { 'Lcdmux-Browser': browserId() } });
    const reader = response.body.getReader(), decoder = new TextDecoder();
    let unfinished = '';
    acceptToken();
    for (let chunk; !(chunk = await reader.read()).done;) {
      clearTimeout(watchdog);
      watchdog = watch();
      const events = (unfinished + decoder.decode(chunk.value, { stream: true })).split('\n\n');
      unfinished = events.pop();
      for (const event of events) {
        const [, name, data] = /^event: (\w+)\ndata: (.*)$/s.exec(event);
        handlers[name](JSON.parse(data));
      }
    }
  } catch (error) {
    abort.abort();
    throw error;
  } finally {
    clearTimeout(watchdog);
  }
}

// An event that was held up on its way arrives later than the one before it and the daemon's clock
// account for. It counts as that much older.
function timeOfSending(time) {
  const now = performance.now();
  return clock ? Math.min(now, clock.at + (time - clock.time) * MAX_DRIFT) : now;
}

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

const visibilityChange = () => new Promise((resolve) =>
  document.addEventListener('visibilitychange', resolve, { once: true }));

// Calls listener.frame() and .state() with each event, .live() when the page becomes live, .stale()
// when it is not, and .lost() when a connection has ended. It awaits .locked() when a token is
// needed. A hidden tab disconnects, so that the daemon can sleep.
export async function follow(listener) {
  let abort = new AbortController(), expiry, isPolling;

  function expire() {
    clearTimeout(expiry);
    isLive = false;
    listener.stale();
  }

  function lose(why = '') {
    expire();
    listener.lost(why);
  }

  function onClock(time) {
    clock = { time, at: timeOfSending(time) };
    const left = clock.at + LIVE_MS - performance.now();
    if (left <= -SILENCE_MS) abort.abort(); // too far behind to catch up
    if (left <= 0) return;
    clearTimeout(expiry);
    expiry = setTimeout(expire, left);
    clearOutageNotes(isLive ? NOTE_MS : 0);
    if (isLive) return;
    isLive = true;
    listener.live();
  }

  const handlers = { ...listener, clock: onClock, poll: () => { isPolling = true; } };
  document.addEventListener('visibilitychange', () => {
    if (!document.hidden) return;
    lose();
    abort.abort();
  });
  for (;;) {
    if (document.hidden) await visibilityChange();
    if (!isLive) clock = null;
    running.delete(abort);
    running.add(abort = new AbortController());
    isPolling = false;
    const failure = await readEvents(abort, handlers).catch((error) => error);
    if (failure && failure.status === 401) {
      const { wasSent, hasNext } = rejectToken();
      lose();
      if (!hasNext) await listener.locked(wasSent);
    } else if (isPolling && !failure) {
      await sleep(POLL_MS);
    } else if (!document.hidden) {
      lose(failure instanceof Refusal ? failure.message : '');
      disconnect();
      await sleep(RETRY_MS);
    }
  }
}
