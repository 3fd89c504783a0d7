// The token that requests carry. One that is typed, or given in the address, is only a candidate:
// it is stored once the daemon has accepted it, so a wrong one cannot replace the right one.
import { loadStored, store } from './dom.js';

const PREFIX = '#token=';

// What a browser itself percent-encodes in that part of an address.
const BROWSER_ESCAPES = /%(20|22|3C|3E|60)|(%[89A-F][0-9A-F])+/g;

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
  if (!location.hash.startsWith(PREFIX)) return;
  const given = location.hash.slice(PREFIX.length);
  const readings = new Set([given.replace(BROWSER_ESCAPES, decode), decode(given), given]);
  candidates = [...readings].filter(Boolean).map((text) => ({ text, isPermanent: true }));
  history.replaceState(null, '', location.pathname);
}

takeFromAddress();
if (loadStored('token')) candidates.push({ text: loadStored('token') });
addEventListener('hashchange', () => location.hash.startsWith(PREFIX) && location.reload());

// It goes in a header: a cookie would also reach every other server on that machine.
export const tokenHeaders = () =>
  candidates.length ? { Authorization: `Bearer ${encodeURIComponent(candidates[0].text)}` } : {};

export function tryToken(text, isPermanent) {
  candidates = [{ text, isPermanent }];
}

export function acceptToken() {
  if (!candidates.length) return;
  const [{ text, isPermanent }] = candidates;
  if (isPermanent !== undefined) store('token', text, isPermanent);
  candidates = [{ text }];
}

// Drops the current candidate. Says whether there was one, and whether another is left to try.
export function rejectToken() {
  return { wasSent: Boolean(candidates.shift()), hasNext: candidates.length > 0 };
}
