// Joins the parts of the page to the daemon's events, and works the controls.
import { explain, follow, post, setToken } from './daemon.js';
import { insertPath, refreshPreview, setRowCount } from './designer.js';
import { byId, setText } from './dom.js';
import { makePanel } from './panel.js';
import { showScreens } from './screens.js';
import { advanceAges, showValues } from './values.js';

const main = document.querySelector('main');
const drawPanel = makePanel(byId('glass'), 5);

let isLive = false;

async function control(name, argument) {
  try {
    await post(name, argument);
    setText(byId('refusal'), '');
    return true;
  } catch (error) {
    setText(byId('refusal'), explain(error));
    return false;
  }
}

// mood is good, bad or idle.
function showHealth(id, mood, text, detail = '') {
  Object.assign(byId(id), { hidden: false, className: mood, title: detail });
  setText(byId(id), text);
}

function showLink(mood, text) {
  isLive = mood === 'good';
  showHealth('link', mood, text);
  main.classList.toggle('cut-off', !isLive);
  if (!isLive) byId('panel-health').hidden = byId('broker-health').hidden = true;
}

function showStatus(status) {
  const isOk = status.panel === 'ok';
  const panel = status.interface === 'virtual' ? 'Virtual panel' : `Panel ${status.panel}`;
  const brokerMood = { connected: 'good', offline: 'bad', off: 'idle' }[status.mqtt];
  showHealth('panel-health', isOk ? 'good' : 'bad', panel,
    [status.model, status.size, status.device].filter(Boolean).join(', '));
  showHealth('broker-health', brokerMood,
    status.mqtt === 'off' ? 'No broker' : `Broker ${status.mqtt}`, status.mqtt_broker);
  setText(byId('trouble'), [status.panel_problem, status.mqtt_problem].filter(Boolean).join('\n'));
  byId('hold').setAttribute('aria-pressed', status.held);
  setText(byId('dismiss'),
    status.messages_waiting ? `Dismiss (${status.messages_waiting} waiting)` : 'Dismiss');
}

function askForToken(wasRefused) {
  showLink('idle', 'Locked');
  main.hidden = true;
  byId('gate').hidden = false;
  setText(byId('token-problem'), wasRefused ? 'That token is not the daemon’s. Try again.' : '');
  byId('token').select();
  byId('token').focus();
  return new Promise((resolve) => {
    byId('token').form.addEventListener('submit', resolve, { once: true });
  });
}

byId('gate').addEventListener('submit', (event) => {
  event.preventDefault();
  setToken(byId('token').value, byId('remember').checked);
});
byId('say').addEventListener('submit', async (event) => {
  event.preventDefault();
  if (await control('say', byId('message').value)) byId('message').value = '';
});
byId('dismiss').addEventListener('click', () => control('dismiss'));
byId('next').addEventListener('click', () => control('next'));
byId('hold').addEventListener('click', () =>
  control(byId('hold').getAttribute('aria-pressed') === 'true' ? 'resume' : 'hold'));

setInterval(() => {
  if (!isLive || document.hidden) return;
  advanceAges();
  refreshPreview();
}, 1000);

follow({
  frame(frame) {
    byId('gate').hidden = true;
    main.hidden = false;
    showLink('good', 'Live');
    drawPanel(frame);
    setRowCount(frame.rows);
  },
  state({ status, screens, values }) {
    showStatus(status);
    showScreens(screens, (name) => control('show', name));
    showValues(values, insertPath);
  },
  lost(why) {
    showLink('bad', 'Reconnecting…');
    setText(byId('trouble'), why);
  },
  locked: askForToken,
});
