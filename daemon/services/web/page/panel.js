// The dot-matrix picture. `lcdmux snapshot` draws the same one, in client/svg.c.
import { fromTemplate } from './dom.js';

const CELL_WIDTH = 5, CELL_HEIGHT = 8;
const PITCH = 10, BEZEL = 40, MARGIN = 80; // in the picture's units

function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}

function isUnderCursor({ style, row, col }, cellRow, cellCol, down) {
  return row === cellRow && col === cellCol &&
    (style === 'block' || (style === 'underline' && down === CELL_HEIGHT - 1));
}

// A run of dots is one dashed stroke.
function tracePaths(frame, width) {
  let grid = '', dots = '';
  frame.pixels.trim().split('\n').forEach((line, row) => {
    const bytes = line.match(/\w\w/g).map((digits) => parseInt(digits, 16));
    for (let down = 0; down < CELL_HEIGHT; down++) {
      const y = row * (CELL_HEIGHT + 1) + down;
      let bits = '';
      for (let col = 0; col < frame.cols; col++) {
        const byte = isUnderCursor(frame.cursor, row, col, down)
          ? 0x1f : bytes[col * CELL_HEIGHT + down];
        bits += `${byte.toString(2).padStart(CELL_WIDTH, '0')}0`;
      }
      grid += `M0 ${y}h${width}`;
      for (const run of bits.matchAll(/1+/g)) dots += `M${run.index} ${y}h${run[0].length}`;
    }
  });
  return { grid, dots };
}

// Returns a function that draws a frame into the container, at most dotSize pixels to a dot.
export function makePanel(container, dotSize) {
  const svg = container.appendChild(fromTemplate('panel'));
  const part = (selector) => svg.querySelector(selector);
  part('radialGradient').id = `${container.id}-glow`;
  part('.glass').setAttribute('fill', `url(#${container.id}-glow)`);

  return (frame) => {
    const across = frame.cols * (CELL_WIDTH + 1) - 1, down = frame.rows * (CELL_HEIGHT + 1) - 1;
    const width = across * PITCH + 2 * MARGIN, height = down * PITCH + 2 * MARGIN;
    const { grid, dots } = tracePaths(frame, across);
    setAttributes(svg, {
      viewBox: `0 0 ${width} ${height}`,
      width: width / PITCH * dotSize,
      class: frame.light ? 'lit' : 'dark',
      'aria-label': frame.text.replace(/^\||\|$/gm, ''),
    });
    setAttributes(part('.bezel'), { width: width - 2, height: height - 2 });
    setAttributes(part('.glass'), { width: width - 2 * BEZEL, height: height - 2 * BEZEL });
    part('.grid').setAttribute('d', grid);
    part('.dots').setAttribute('d', dots);
  };
}
