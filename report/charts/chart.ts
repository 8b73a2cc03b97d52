/** What a plot shows, apart from how it is drawn. */
import type { Value } from "../wording.js";

export interface Heading {
  /** The axes say what is drawn, so a page shows this above the plot and the plot itself does not. */
  readonly title: string;
  readonly subtitle: string;
  /** Of the numbers, with their unit. */
  readonly valueLabel: string;
  /** Whether another plot of the result says what the job was run for. */
  readonly isSecondary?: boolean;
}

export type Colour = number | "grey" | "black";

/** Of the vertical axis. */
export interface Scaling {
  /** It is logarithmic if this share of the values is positive, and those span decades. Undefined is never. */
  readonly logarithmicFrom?: number | undefined;
  /** Values that a linear one takes in, whatever the data. */
  readonly including: readonly number[];
  /** Anything higher is cut off. */
  readonly ceiling?: number;
}

export interface Series<Item> {
  readonly label: string;
  /** Series that share one of these numbers are drawn in the same colour, or with the same dashes. */
  readonly colour: Colour;
  readonly dashes: number;
  readonly items: readonly Item[];
  /** Given for data from elsewhere, which is drawn as open markers or as dashes. */
  readonly reference?: { readonly source: object; readonly isRings: boolean; readonly shape: number };
}

export type Spot = Value & { readonly x: number };

export interface Curves extends Heading, Scaling {
  readonly kind: "curves";
  readonly xLabel: string;
  /** `band`: a line in its error band. `markers`: separate calculations, with error bars. `steps`: a histogram. */
  readonly style: "band" | "markers" | "steps";
  readonly series: readonly Series<Spot>[];
  /** Whether the colours stand for a quantity, and so should run in order. */
  readonly isOrdered: boolean;
  /** A place on the horizontal axis to point out. */
  readonly mark?: { readonly x: number; readonly label: string } | undefined;
}

export interface Bars extends Heading, Scaling {
  readonly kind: "bars";
  readonly categories: readonly string[];
  readonly categoryLabel: string;
  /** For a lone series, where the categories have colours of their own in other plots. */
  readonly colours?: readonly Colour[] | undefined;
  readonly series: readonly Series<Value | undefined>[];
}

export interface HeatMap extends Heading {
  readonly kind: "heat map";
  readonly xLabel: string;
  readonly yLabel: string;
  /** Whether values of both signs get two colours. */
  readonly maySign: boolean;
  /** The centres of the cells, rising. */
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** A row for each y. Null is left blank. */
  readonly rows: readonly (readonly (number | null)[])[];
}

export type Chart = Curves | Bars | HeatMap;
