// The list of screens.
import { byId, fill, showList } from './dom.js';

function describe({ origin, dwell, when }) {
  return [origin, `${dwell}s a turn`, when && `when ${when}`].filter(Boolean).join(', ');
}

export function showScreens(screens, onPick) {
  showList(byId('screens'), screens, {
    template: 'screen',
    key: (screen) => screen.name,
    update(item, screen) {
      const state = screen.held && screen.state === 'showing' ? 'held' : screen.state;
      fill(item, { name: screen.name, priority: screen.priority, state });
      item.dataset.state = screen.state;
      item.firstElementChild.title = describe(screen);
      item.firstElementChild.onclick = () => onPick(screen.name);
    },
  });
}
