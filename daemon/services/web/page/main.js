// Joins the parts of the page to the daemon's events, and shows the health of it all.
import { daemon, follow, oneAtATime, tryToken } from './api.js';
import { updateControls } from './controls.js';
import { byId, neverShrink, setText } from './dom.js';
import { followSavedPages } from './drafts.js';
import { updateEditor } from './editor.js';
import { followPages, savedPages } from './pages.js';
import { drawPanel } from './panel.js';
import { describeMissing, refreshPreview } from './preview.js';
import { refreshReady, updateReady } from './ready.js';
import { updateScreens } from './screens.js';
import { refreshSearch, updateSearch } from './search.js';

const LEVELS = { connected: 'good', offline: 'bad', off: 'idle' };
const SUBJECTS = {
  panel: 'Panel', reload: 'Reload', mqtt: 'MQTT broker', homeassistant: 'Home Assistant',
  pages: 'Saved pages',
};

const main = document.querySelector('main');

let isLive = false, newestState;

// level is good, bad or idle.
function showHealth(id, level, text, detail = '') {
  Object.assign(byId(id), { hidden: false, className: level, title: detail });
  setText(byId(id), text);
}

function showLink(level, text) {
  isLive = level === 'good';
  showHealth('link', level, text);
  main.classList.toggle('offline', !isLive);
  if (!isLive) document.body.classList.add('old-state'); // until showState() has a new one
}

function showStatus({ status, missing }) {
  const panel = status.interface === 'virtual' ? 'Virtual panel' : `Panel ${status.panel}`;
  showHealth('panel-health', status.panel === 'ok' ? 'good' : 'bad', panel,
    [status.model, status.size, status.device].filter(Boolean).join(', '));
  showHealth('broker-health', LEVELS[status.mqtt],
    status.mqtt === 'off' ? 'No broker' : `Broker ${status.mqtt}`, status.mqtt_broker);
  showHealth('home-health', LEVELS[status.homeassistant], `Home Assistant ${status.homeassistant}`,
    status.homeassistant_url);
  byId('home-health').hidden = status.homeassistant === 'off';
  setText(byId('problems'), Object.entries(SUBJECTS).filter(([part]) => status[`${part}_problem`])
    .map(([part, subject]) => `${subject}: ${status[`${part}_problem`]}`).join('\n'));
  setText(byId('missing'), describeMissing(missing));
}

const showState = oneAtATime(async () => {
  const state = newestState, isFirst = main.hidden;
  if (!state || !await followPages(state).then(() => true, () => false)) return;
  if (!isLive || !newestState) return;
  document.body.classList.remove('old-state');
  daemon.screenNames = state.screens.map(({ name }) => name);
  daemon.pushedNames = state.screens.filter(({ origin }) => origin === 'pushed')
    .map(({ name }) => name);
  daemon.sourceNames = state.values.map(({ name }) => name);
  followSavedPages();
  showStatus(state);
  updateControls(state);
  updateScreens(state);
  updateEditor(Boolean(state.pages));
  updateSearch(state);
  updateReady(state, savedPages().length > 0);
  if (isFirst) await refreshPreview();
  main.hidden = false;
});

function askForToken(wasRefused) {
  showLink('idle', 'Locked');
  main.hidden = true;
  byId('login').hidden = false;
  setText(byId('token-problem'), wasRefused ? 'That token is not the daemon’s. Try again.' : '');
  byId('token').select();
  byId('token').focus();
  return new Promise((resolve) => {
    byId('token').form.addEventListener('submit', resolve, { once: true });
  });
}

byId('login').addEventListener('submit', (event) => {
  event.preventDefault();
  tryToken(byId('token').value, byId('remember').checked);
});

neverShrink(byId('health'));
neverShrink(byId('causes'));

setInterval(() => {
  if (!isLive || main.hidden || document.hidden) return;
  refreshSearch();
  refreshPreview();
  refreshReady();
}, 1000);

follow({
  frame(frame) {
    drawPanel(byId('glass'), frame, 5);
    Object.assign(daemon, { rows: frame.rows, hasPixels: frame.width > 0 });
  },
  state(state) {
    newestState = state;
    showState();
  },
  live() {
    byId('login').hidden = true;
    showLink('good', 'Live');
    showState();
  },
  stale() {
    if (byId('login').hidden) showLink(document.hidden ? 'idle' : 'bad', 'Reconnecting…');
  },
  lost(why) {
    newestState = null;
    setText(byId('problems'), why);
  },
  locked: askForToken,
});
