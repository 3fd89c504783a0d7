// The buttons below the panel, and the keys that stand in for a knob.
import { explain, makeQueue, post } from './api.js';
import { byId, setText } from './dom.js';

const KEYS = {
  ArrowUp: 'up', ArrowDown: 'down', ArrowRight: 'enter', Enter: 'enter',
  ArrowLeft: 'back', Escape: 'back', Backspace: 'back',
};

const enqueue = makeQueue(); // keys must arrive in the order in which they were pressed

async function send(path, body) {
  try {
    await enqueue(() => post(path, body));
    setText(byId('refusal'), '');
    return true;
  } catch (error) {
    setText(byId('refusal'), explain(error));
    return false;
  }
}

export const control = (name, argument) => send(`api/${name}`, argument);
const press = (key) => send('v1/cmd', `key ${key}`);

export function updateControls({ status, keys }) {
  byId('keys').hidden = !keys;
  byId('glass').tabIndex = keys ? 0 : -1;
  byId('hold').setAttribute('aria-pressed', status.held);
  setText(byId('dismiss'),
    status.messages_waiting ? `Dismiss (${status.messages_waiting} waiting)` : 'Dismiss');
}

function onKeyDown(event) {
  const key = KEYS[event.key], isClick = event.key === 'Enter' && event.target.value;
  if (!key || isClick || byId('keys').hidden || event.altKey || event.metaKey) return;
  event.preventDefault();
  press(key);
}

byId('say').addEventListener('submit', async (event) => {
  event.preventDefault();
  if (await control('say', byId('message').value)) byId('message').value = '';
});
byId('dismiss').addEventListener('click', () => control('dismiss'));
byId('next').addEventListener('click', () => control('next'));
byId('hold').addEventListener('click', () =>
  control(byId('hold').getAttribute('aria-pressed') === 'true' ? 'resume' : 'hold'));
for (const button of byId('keys').querySelectorAll('button')) {
  button.addEventListener('click', () => press(button.value));
}
for (const id of ['glass', 'keys']) byId(id).addEventListener('keydown', onKeyDown);
