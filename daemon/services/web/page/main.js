// Joins the parts of the page to the daemon's events, and shows the health of it all.
import { updateControls } from './controls.js';
import { follow, oneAtATime, setToken } from './api.js';
import { updateEditor } from './editor.js';
import { byId, setText } from './dom.js';
import { daemon, followSavedPages } from './drafts.js';
import { refreshSearch, updateSearch } from './search.js';
import { followPages } from './pages.js';
import { drawPanel } from './panel.js';
import { describeMissing, refreshPreview } from './preview.js';
import { updateScreens } from './screens.js';

const LEVELS = { connected: 'good', offline: 'bad', off: 'idle' };
const PROBLEMS = ['panel', 'reload', 'mqtt', 'homeassistant', 'pages'];

const main = document.querySelector('main');

let isLive = false, newestState;

// level is good, bad or idle.
function showHealth(id, level, text, detail = '') {
  Object.assign(byId(id), { hidden: false, className: level, title: detail });
  setText(byId(id), text);
}

function showLink(level, text) {
  isLive = level === 'good';
  for (const item of byId('link').parentElement.children) item.hidden = item.hidden || !isLive;
  showHealth('link', level, text);
  main.classList.toggle('offline', !isLive);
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
  setText(byId('problems'),
    PROBLEMS.map((part) => status[`${part}_problem`]).filter(Boolean).join('\n'));
  setText(byId('missing'), describeMissing(missing));
  byId('missing').tabIndex = missing.length ? 0 : -1;
}

const showState = oneAtATime(async () => {
  const state = newestState, isFirst = main.hidden;
  if (!await followPages(state).then(() => true, () => false) || !isLive) return;
  daemon.screenNames = state.screens.map(({ name }) => name);
  daemon.sourceNames = state.values.map(({ name }) => name);
  followSavedPages();
  showStatus(state);
  updateControls(state);
  updateScreens(state);
  updateEditor(Boolean(state.pages));
  updateSearch(state);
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
  setToken(byId('token').value, byId('remember').checked);
});

setInterval(() => {
  if (!isLive || main.hidden || document.hidden) return;
  refreshSearch();
  refreshPreview();
}, 1000);

follow({
  frame(frame) {
    byId('login').hidden = true;
    showLink('good', 'Live');
    drawPanel(byId('glass'), frame, 5);
    Object.assign(daemon, { cols: frame.cols, rows: frame.rows });
  },
  state(state) {
    newestState = state;
    showState();
  },
  lost(why) {
    showLink('bad', 'Reconnecting…');
    setText(byId('problems'), why);
  },
  locked: askForToken,
});
