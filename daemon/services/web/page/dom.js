// Small helpers for the document. Text only ever enters it through textContent.

export const byId = (id) => document.getElementById(id);

export function fromTemplate(name) {
  return byId(`${name}-template`).content.firstElementChild.cloneNode(true);
}

// Leaves equal text alone, so that a selection survives and a screen reader stays quiet.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// Sets the text of the parts of an element, by their class.
export function fill(element, texts) {
  for (const [part, text] of Object.entries(texts)) {
    setText(element.querySelector(`.${part}`), text);
  }
}

// Gives the list a child for each item. Children are reused by key, so that focus stays put.
export function showList(list, items, { template, key, update }) {
  const wanted = new Set(items.map(key));
  const kept = new Map(), focused = document.activeElement;
  for (const child of [...list.children]) {
    if (wanted.has(child.dataset.key) && !kept.has(child.dataset.key)) {
      kept.set(child.dataset.key, child);
    } else {
      child.remove();
    }
  }
  let place = list.firstElementChild;
  for (const item of items) {
    const child = kept.get(key(item)) || fromTemplate(template);
    kept.delete(key(item));
    child.dataset.key = key(item);
    update(child, item);
    if (child === place) place = place.nextElementSibling;
    else list.insertBefore(child, place);
  }
  if (focused !== document.activeElement && list.contains(focused)) focused.focus();
}

// Keeps the greatest height that the element has had at this width, so that the buttons below it
// stay in place while its text comes and goes.
export function neverShrink(element) {
  const keep = () => { element.style.minHeight = `${element.offsetHeight}px`; };
  let width = innerWidth;
  new ResizeObserver(() => requestAnimationFrame(keep)).observe(element);
  addEventListener('resize', () => {
    if (innerWidth !== width) element.style.minHeight = '';
    width = innerWidth;
  });
}

// A browser may forbid storage; the page then merely forgets.
export function loadStored(key) {
  try {
    return JSON.parse(sessionStorage.getItem(key) || localStorage.getItem(key));
  } catch {
    return null;
  }
}

export function store(key, value, isPermanent) {
  try {
    (isPermanent ? sessionStorage : localStorage).removeItem(key);
    (isPermanent ? localStorage : sessionStorage).setItem(key, JSON.stringify(value));
  } catch {
    // As in loadStored().
  }
}
