// What the server sends. describe.c, web.c and streams.c write it.

/**
 * @typedef {object} Control
 * @property {string} name
 * @property {string} label
 * @property {string} unit
 * @property {string} about
 * @property {number} value where the patch starts it
 * @property {number} min
 * @property {number} max
 * @property {boolean} log
 * @property {number} steps 0 if it takes any value
 * @property {string[]} labels
 */

/**
 * @typedef {object} PatchNode
 * @property {string} name
 * @property {string} plugin
 * @property {string} about
 * @property {boolean} send
 * @property {number} neurons
 * @property {boolean} spiking
 * @property {string[]} sources each is node:NAME or input:NAME
 * @property {{name: string, lines: string[]}[]} values
 * @property {{name: string, smooth: boolean}[]} outputs
 * @property {string[]} patterns rows of X and dots, if it stores any
 */

/**
 * @typedef {object} Patch
 * @property {string} name
 * @property {string} about
 * @property {string} text
 * @property {boolean} writable
 * @property {number} rate
 * @property {boolean} readsInput
 * @property {boolean} playsNotes
 * @property {PatchNode[]} nodes
 * @property {{name: string, cv: boolean, sources: string[]}[]} outputs
 * @property {Control[]} controls
 * @property {string[]} presets
 */

/** @typedef {{name: string, shelf: string, about: string}} Entry */
/** @typedef {{ok: boolean, text: string, line: number}} Answer */

/**
 * `node` is an index, or -1 for the patch's outputs.
 * @typedef {{node: number, channels: Float32Array[]}} Signals
 */

/**
 * `levels` has `rows` bytes for each step, from 0 for `low` to 255 for `high`. With `gap`, steps
 * are left out after these.
 * @typedef {object} Activity
 * @property {number} node
 * @property {number} rows
 * @property {Uint8Array} levels
 * @property {number} low
 * @property {number} high
 * @property {boolean} gap
 */

/**
 * @typedef {object} Messages
 * @property {{soundInPage: boolean, gallery: Entry[], mostText: number, mostUpload: number}} hello
 * @property {Patch} patch
 * @property {{index: number, value: number, knob: string, learning: boolean}} control
 * @property {{load: number, xruns: number, building: boolean}} status
 * @property {{name: string}} loop
 * @property {{text: string}} message
 * @property {{text: string}} mistake
 * @property {{text: string}} download
 * @property {Answer} answer
 * @property {Signals} signals
 * @property {Activity} activity
 * @property {{}} lost
 */

export {};
