import { toWorld } from "../geometry.js";
import { contextOf } from "./view.js";

/** A grid's pixels, laid on the world. */
export class Bitmap {
  #canvas = document.createElement("canvas");
  #image;

  /** @param {Placement} placement */
  constructor(placement) {
    this.placement = placement;
    Object.assign(this.#canvas, { width: placement.width, height: placement.height });
    this.#image = new ImageData(placement.width, placement.height);
    this.pixels = new Uint32Array(this.#image.data.buffer);
  }

  /** Takes in what has been written to the pixels between two indices. @param {number} from @param {number} to */
  commit(from = 0, to = this.pixels.length) {
    const { width } = this.placement;
    const row = Math.floor(from / width);
    contextOf(this.#canvas).putImageData(this.#image, 0, 0, 0, row, width, Math.ceil(to / width) - row);
  }

  /** @param {CanvasRenderingContext2D} context @param {boolean} [soft] blurs the edges of large pixels too */
  draw(context, soft = false) {
    const { a, b, c, d, e, f } = toWorld(this.placement);
    const magnified = this.placement.resolution * context.getTransform().a;
    context.save();
    context.transform(a, b, c, d, e, f);
    context.imageSmoothingEnabled = soft || magnified < 1.6;
    context.imageSmoothingQuality = soft ? "low" : "medium";
    context.drawImage(this.#canvas, 0, 0);
    context.restore();
  }
}
