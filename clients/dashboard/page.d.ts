// What the dashboard's modules pass to each other.

type Content = Node | string | false | null | undefined;

/** `signal` aborts when the reader leaves the page. */
interface Page {
  me: Me;
  signal: AbortSignal;
}

/** A part of a study's page. It is built once, then updated in place with each status. */
interface Panel {
  element: HTMLElement;
  update(status: Status): void;
}

/** A part of a form. `read` gives its fields of the request; the daemon takes null as absent. */
interface FormSection {
  content: Content[];
  read(values: (name: string) => string): object;
}

// Debian's Chart.js 3 comes without types. This is the part of it in use.

interface ChartScale {
  min: number;
  max: number;
  ticks: { value: number }[];
  getPixelForValue(value: number): number;
}

interface ChartConfig {
  type: string;
  data: object;
  options: { scales: object; plugins?: object; [option: string]: unknown };
}

declare class Chart {
  static defaults: { color: string; font: { family: string; size: number } };
  constructor(canvas: HTMLCanvasElement, config: ChartConfig & { plugins: object[] });
  ctx: CanvasRenderingContext2D;
  chartArea: { left: number; right: number; top: number; bottom: number };
  scales: { x: ChartScale; y: ChartScale };
  data: object;
  options: object;
  update(): void;
  destroy(): void;
}
