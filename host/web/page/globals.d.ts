// What TypeScript's own declarations lack.
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: typeof AudioWorkletProcessor): void;

interface Window {
  CodeMirror: typeof import("codemirror");
}
