// The list of screens, in which a saved page can also be opened, moved and switched off; and the
// buttons that export and import the saved pages.
import { explain, post, Refusal, request, showFailure } from './api.js';
import { control } from './controls.js';
import { editPage } from './editor.js';
import { byId, fill, setText, showList } from './dom.js';
import { draft, onDraftChange, unsavedDrafts } from './drafts.js';
import { importSections, movePage, savedPages, sectionsOf, switchPage } from './pages.js';
import { offerUndo } from './undo.js';

let screens = [];

function describe({ origin, dwell, when }) {
  return [origin, `${dwell}s a turn`, when && `when ${when}`].filter(Boolean).join(', ');
}

function report(change, lead = '') {
  setText(byId('screens-problem'), '');
  change.catch((error) => showFailure(byId('screens-problem'), error, lead + explain(error)));
}

// A button that cannot be used keeps the focus, so that moving a page to the end does not lose it.
function showTools(item, page, pages) {
  const { name, isOn } = page, place = pages.indexOf(page);
  const offer = (part, label, isUsable, action) => {
    const button = item.querySelector(`.${part}`);
    button.title = label;
    button.setAttribute('aria-label', label);
    button.setAttribute('aria-disabled', !isUsable);
    button.onclick = () => isUsable && action();
    return button;
  };
  const isWorking = place >= 0 && !page.problem;
  offer('edit', `Edit ${name}`, true, () => editPage(name))
    .setAttribute('aria-current', name === draft.original);
  offer('up', `Move ${name} up`, isWorking && place > 0, () => report(movePage(name, -1)));
  offer('down', `Move ${name} down`, isWorking && place < pages.length - 1,
    () => report(movePage(name, 1)));
  offer('switch', `Show ${name} in its turn`, isWorking, () => report(switchPage(name, !isOn)))
    .setAttribute('aria-checked', isWorking && isOn);
}

// The board's screens; then pages that are left out, and drafts whose page is gone.
function listItems(pages) {
  const drafted = unsavedDrafts().map(({ original }) => original).filter(Boolean);
  const pageOf = (screen) => screen.origin === 'configuration' &&
    pages.find(({ name, problem }) => name === screen.name && !problem);
  return [
    ...screens.map((screen) => ({ ...screen, page: pageOf(screen) })),
    ...pages.filter((page) => page.problem).map((page) => ({ ...page, state: 'left out', page })),
    ...drafted.filter((name) => !pages.some((page) => page.name === name))
      .map((name) => ({ name, state: 'deleted', page: { name } })),
  ].map((item) => ({ ...item, isUnsaved: Boolean(item.page) && drafted.includes(item.name) }));
}

function show() {
  const pages = savedPages();
  showList(byId('screens'), listItems(pages), {
    template: 'screen',
    key: ({ name, origin }) => origin ? name : `${name} (absent)`,
    update(item, screen) {
      const { name, page, origin, isUnsaved } = screen, button = item.firstElementChild;
      fill(item, {
        name,
        priority: isUnsaved ? 'unsaved' : screen.priority || '',
        state: screen.held && screen.state === 'showing' ? 'held' : screen.state,
        problem: screen.problem || '',
      });
      item.dataset.state = screen.state;
      item.dataset.priority = isUnsaved ? 'unsaved' : screen.priority;
      button.title = origin ? describe(screen) : '';
      button.onclick = () => origin ? control('show', name) : editPage(name);
      item.querySelector('.tools').hidden = !page;
      if (page) showTools(item, page, pages);
    },
  });
}

export function updateScreens(state) {
  screens = state.screens;
  byId('page-tools').hidden = !state.pages;
  byId('screens').classList.toggle('editable', Boolean(state.pages));
  show();
}

async function exportPages() {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await (await request('v1/pages')).blob());
  link.download = 'pages.conf';
  link.click();
  URL.revokeObjectURL(link.href);
}

async function importPages() {
  const [file] = byId('import-file').files;
  if (!file) return;
  const bytes = await file.arrayBuffer();
  byId('import-file').value = ''; // so that the same file can be chosen again
  const sections = sectionsOf(await (await post('api/split', bytes)).json())
    .filter(({ kind }) => kind);
  const count = sections.filter(({ kind }) => kind === 'screen').length;
  if (!count) throw new Refusal('it has no [screen]; choose a file that was exported here');
  const { replaced, undo } = await importSections(sections);
  offerUndo(`Imported ${count} ${count > 1 ? 'pages' : 'page'}` +
    (replaced.length ? `, in place of ${replaced.join(', ')}.` : '.'), undo);
}

byId('new').addEventListener('click', () => editPage(null));
byId('export').addEventListener('click', () => report(exportPages(), 'Not exported: '));
byId('import').addEventListener('click', () => byId('import-file').click());
byId('import-file').addEventListener('change', () => report(importPages(), 'Not imported: '));
onDraftChange(show);
