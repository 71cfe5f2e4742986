// Places the boxes of a diagram in columns, so that wires run from left to right.

/**
 * @typedef {object} Box
 * @property {string} id
 * @property {string[]} sources the ids of the boxes that it reads
 * @property {boolean} last whether it belongs in the last column
 */

/**
 * A wire that closes a cycle has no say.
 * @param {Box[]} boxes
 * @returns {Map<string, number>}
 */
function rank(boxes) {
  const byId = new Map(boxes.map((box) => [box.id, box]));
  /** @type {Map<string, number>} */
  const columns = new Map();
  /** @type {(id: string) => number} */
  const columnOf = (id) => {
    const box = byId.get(id);
    if (box && !columns.has(id)) {
      columns.set(id, -1);
      columns.set(id, 1 + Math.max(-1, ...box.sources.map(columnOf)));
    }
    return Number(columns.get(id));
  };
  for (const box of [...boxes].reverse()) columnOf(box.id);
  const end = 1 + Math.max(0, ...boxes.filter((box) => !box.last).map((box) => columnOf(box.id)));
  for (const box of boxes) if (box.last) columns.set(box.id, end);
  return columns;
}

/**
 * A wire that skips a column gets a place of its own in it, and so passes between the boxes.
 * @param {Box[]} boxes
 * @returns {{places: Map<string, {column: number, row: number}>, columns: number, rows: number}}
 *   Such a place has the id SOURCE@COLUMN.
 */
export function arrange(boxes) {
  const ranks = rank(boxes);
  /** @type {Map<string, string[]>[]} */
  const columns = [];
  /** @type {(column: number, id: string, sources: string[]) => void} */
  const put = (column, id, sources) => {
    columns[column] = (columns[column] || new Map()).set(id, sources);
  };
  for (const box of boxes) {
    const column = Number(ranks.get(box.id));
    put(column, box.id, box.sources.map((source) => {
      let from = source;
      for (let passed = Number(ranks.get(source)) + 1; passed < column; passed++) {
        put(passed, `${source}@${passed}`, [from]);
        from = `${source}@${passed}`;
      }
      return from;
    }));
  }

  /** @type {Map<string, {column: number, row: number}>} */
  const places = new Map();
  /** @type {(id: string) => number} */
  const rowOf = (id) => (places.get(id) || { row: 0 }).row;
  /** @type {(id: string) => number} */
  const heightOf = (id) => (ranks.has(id) ? 1 : 0.3);
  let rows = 1;
  columns.forEach((members, column) => {
    const pulls = [...members].map(([id, sources]) =>
      ({ id, pull: sources.reduce((sum, source) => sum + rowOf(source), 0) / (sources.length || 1) }));
    const height = pulls.reduce((sum, { id }) => sum + heightOf(id), 0);
    let row = -height / 2;
    for (const { id } of pulls.sort((a, b) => a.pull - b.pull)) {
      places.set(id, { column, row: row + heightOf(id) / 2 });
      row += heightOf(id);
    }
    rows = Math.max(rows, height);
  });
  return { places, columns: columns.length, rows };
}
