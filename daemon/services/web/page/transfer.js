// Exports the saved pages to a file, and imports such a file.
import { explain, post, Refusal, request, showFailure } from './api.js';
import { byId, setText } from './dom.js';
import { importSections, sectionsOf } from './pages.js';
import { offerUndo } from './undo.js';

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

const reporting = (task, lead) => () => {
  setText(byId('screens-problem'), '');
  task().catch((error) => showFailure(byId('screens-problem'), error, lead + explain(error)));
};

byId('export').addEventListener('click', reporting(exportPages, 'Not exported: '));
byId('import').addEventListener('click', () => byId('import-file').click());
byId('import-file').addEventListener('change', reporting(importPages, 'Not imported: '));
