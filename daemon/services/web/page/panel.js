// The dot-matrix picture. `lcdmux snapshot` draws the same one, in proto/svg.c.
import { fromTemplate } from './dom.js';

const CELL_WIDTH = 5, CELL_HEIGHT = 8;
const PITCH = 10, BEZEL = 40, MARGIN = 80; // in the picture's units
const DIMMEST = 0.65; // how much darker the least brightness is drawn

function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}

function isUnderCursor({ style, row, col }, cellRow, cellCol, down) {
  return row === cellRow && col === cellCol &&
    (style === 'block' || (style === 'underline' && down === CELL_HEIGHT - 1));
}

const binary = (digits, length) => parseInt(digits, 16).toString(2).padStart(length, '0');

// Gives a string of 0 and 1 for each row of dots, and an empty one for a gap between cells.
function rowsOfCells(frame) {
  return frame.pixels.trim().split('\n').flatMap((line, row) => {
    const bytes = line.match(/\w\w/g);
    const dotsOf = (col, down) => binary(
      isUnderCursor(frame.cursor, row, col, down) ? '1f' : bytes[col * CELL_HEIGHT + down],
      CELL_WIDTH);
    const rows = Array.from({ length: CELL_HEIGHT }, (unused, down) =>
      Array.from({ length: frame.cols }, (none, col) => dotsOf(col, down)).join('0'));
    return row ? ['', ...rows] : rows;
  });
}

// Gives a string of 0 and 1 for each row of pixels.
function rowsOfPixels(frame) {
  return frame.pixels.trim().split('\n')
    .map((line) => line.replace(/\w/g, (digit) => binary(digit, 4)));
}

// A run of dots is one dashed stroke.
const traceDots = (rows) => rows.flatMap((bits, y) =>
  [...bits.matchAll(/1+/g)].map((run) => `M${run.index} ${y}h${run[0].length}`)).join('');

const traceGrid = (rows) => rows.map((bits, y) => bits && `M0 ${y}h${bits.length}`).join('');

function classesOf(frame) {
  if (frame.width) return frame.light ? 'oled lit' : 'oled dark';
  if (!frame.light) return 'dark';
  if (!frame.color) return 'lit';
  const [red, green, blue] = frame.color.match(/\w\w/g).map((digits) => parseInt(digits, 16));
  return `lit tinted ${0.3 * red + 0.59 * green + 0.11 * blue > 110 ? 'pale' : 'deep'}`;
}

let count = 0;

// Draws the frame into the container, with at most dotSize pixels to a character module's dot.
export function drawPanel(container, frame, dotSize) {
  const svg = container.firstElementChild || container.appendChild(fromTemplate('panel'));
  const part = (selector) => svg.querySelector(selector);
  const rows = frame.width ? rowsOfPixels(frame) : rowsOfCells(frame);
  const width = rows[0].length * PITCH + 2 * MARGIN, height = rows.length * PITCH + 2 * MARGIN;
  const dimming = frame.light && frame.brightness !== null ? 1 - frame.brightness / 100 : 0;
  const glass = { width: width - 2 * BEZEL, height: height - 2 * BEZEL };
  const glow = part('radialGradient');

  glow.id = glow.id || `glow${++count}`;
  setAttributes(svg, {
    viewBox: `0 0 ${width} ${height}`,
    width: width / PITCH * (frame.width ? dotSize - 1 : dotSize),
    class: classesOf(frame),
    'aria-label': frame.text.replace(/^\||\|$/gm, ''),
  });
  svg.style.setProperty('--light', frame.color);
  setAttributes(part('.bezel'), { width: width - 2, height: height - 2 });
  setAttributes(part('.glass'), { ...glass, fill: `url(#${glow.id})` });
  setAttributes(part('.shade'), { ...glass, opacity: dimming * DIMMEST });
  part('.grid').setAttribute('d', frame.width ? '' : traceGrid(rows));
  part('.dots').setAttribute('d', traceDots(rows));
}
