// The buttons below the panel, and the keys that stand in for a knob.
import { makeQueue, requestChange, showFailure } from './api.js';
import { byId, setText } from './dom.js';

const KEYS = {
  ArrowUp: 'up', ArrowDown: 'down', ArrowRight: 'enter', Enter: 'enter',
  ArrowLeft: 'back', Escape: 'back', Backspace: 'back',
};

const DEADLINE_MS = 2000; // a press takes effect within this time, or not at all

const enqueue = makeQueue(); // keys must arrive in the order in which they were pressed
let failures = 0;

// Resolves to whether it was done. A failure also drops the presses that wait behind it: without
// the Down before it, an Enter would choose the wrong item.
export function control(name, body = '') {
  const deadline = performance.now() + DEADLINE_MS, failuresBefore = failures;
  return enqueue(async () => {
    if (failures !== failuresBefore) return false;
    try {
      await requestChange(`api/${name}`, { method: 'POST', body }, deadline);
      setText(byId('refusal'), '');
      return true;
    } catch (error) {
      failures++;
      showFailure(byId('refusal'), error);
      return false;
    }
  });
}

// If this fails, the screen simply waits for its turn.
export const showIfPossible = (name) =>
  requestChange('api/show', { method: 'POST', body: name }, performance.now() + DEADLINE_MS)
    .catch(() => false);

export function updateControls({ status, keys }) {
  byId('keys').hidden = !keys;
  byId('glass').tabIndex = keys ? 0 : -1;
  byId('hold').setAttribute('aria-pressed', status.held);
  const waiting = status.messages_waiting;
  setText(byId('waiting'), waiting ? String(waiting) : '');
  byId('dismiss').setAttribute('aria-label', waiting ? `Dismiss (${waiting} waiting)` : 'Dismiss');
  byId('dismiss').title = waiting ? `${waiting} more waiting` : '';
}

function onKeyDown(event) {
  const key = KEYS[event.key], isClick = event.key === 'Enter' && event.target.value;
  if (!key || isClick || byId('keys').hidden || event.altKey || event.metaKey) return;
  event.preventDefault();
  if (!event.repeat || key === 'up' || key === 'down') control('key', key);
}

// The field is emptied at once, so that a second click sends nothing and typing can go on.
async function say(event) {
  const field = byId('message'), text = field.value;
  event.preventDefault();
  field.value = '';
  if (text && !await control('say', text) && !field.value) field.value = text;
}

// While Enter is held, a browser would click the focused button or submit the form again and again.
document.addEventListener('keydown', (event) => {
  const isTyping = event.target.tagName === 'TEXTAREA';
  if (event.repeat && event.key === 'Enter' && !isTyping) event.preventDefault();
});
byId('say').addEventListener('submit', say);
byId('dismiss').addEventListener('click', () => control('dismiss'));
byId('next').addEventListener('click', () => control('next'));
byId('hold').addEventListener('click', () =>
  control(byId('hold').getAttribute('aria-pressed') === 'true' ? 'resume' : 'hold'));
for (const button of byId('keys').querySelectorAll('button')) {
  button.addEventListener('click', () => control('key', button.value));
}
for (const id of ['glass', 'keys']) byId(id).addEventListener('keydown', onKeyDown);
