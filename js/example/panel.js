// A form whose work runs in a worker of its own, with a progress bar and a button to stop it.

/** @typedef {{ text: string, fraction: number, laps?: import("./plot.js").Lap[] }} Progress */
/** @typedef {typeof import("./worker.js").jobs} Jobs */

export class Panel {
  /** @type {Worker | undefined} */
  #worker;

  /** @param {string} id */
  constructor(id) {
    this.form = /** @type {HTMLFormElement} */ (document.getElementById(id));
  }

  /**
   * @param {string} selector
   * @returns {any}
   */
  find(selector) {
    return this.form.querySelector(selector);
  }

  /**
   * @param {string} name
   * @returns {HTMLInputElement}
   */
  input(name) {
    return this.find(`[name="${name}"]`);
  }

  /** @param {string} name An input that the form requires. */
  file(name) {
    return /** @type {FileList} */ (this.input(name).files)[0];
  }

  /**
   * Fills inputs as if the visitor had picked these files.
   * @param {Record<string, File>} files
   */
  pick(files) {
    for (const [name, file] of Object.entries(files)) {
      const transfer = new DataTransfer();
      transfer.items.add(file);
      this.input(name).files = transfer.files;
    }
    this.form.dispatchEvent(new Event("input"));
  }

  /**
   * @param {"idle" | "running" | "done" | "failed"} state
   * @param {string} text
   */
  #show(state, text) {
    const isRunning = state === "running";
    Object.assign(this.find(".status"), { textContent: text }).dataset.state = state;
    this.find("progress").hidden = this.find(".cancel").hidden = !isRunning;
    this.find("[type=submit]").disabled = isRunning;
  }

  /** A worker cannot take a message while it computes, so it is ended. */
  #stop() {
    this.#worker?.terminate();
    this.#worker = undefined;
  }

  /**
   * Makes the form run a job of the worker's.
   * @template {keyof Jobs} N
   * @param {N} name
   * @param {object} steps
   * @param {() => Parameters<Jobs[N]>[0]} steps.read Gives the job's input.
   * @param {(result: Awaited<ReturnType<Jobs[N]>>) => string} steps.finish Gives the last status.
   * @param {(progress: Progress) => void} [steps.watch]
   * @param {() => void} [steps.clear] Removes the last result.
   */
  runs(name, { read, finish, watch, clear }) {
    // A result must never stand beside other inputs than its own.
    const reset = () => {
      if (this.find(".status").dataset.state === "running") this.#stop();
      this.#show("idle", "");
      clear?.();
    };
    this.form.oninput = this.find(".cancel").onclick = reset;

    this.form.onsubmit = (event) => {
      event.preventDefault();
      reset();
      this.#show("running", "Starting…");
      this.find("progress").removeAttribute("value");
      this.#worker ??= new Worker(new URL("worker.js", import.meta.url), { type: "module" });
      this.#worker.onerror = () => {
        this.#stop();
        this.#show(
          "failed",
          "The worker did not start. Run bash js/build, and serve the folder js.",
        );
      };
      this.#worker.onmessage = ({ data: { progress, result, error } }) => {
        if (progress) {
          this.#show("running", `${progress.text}…`);
          this.find("progress").value = progress.fraction;
          watch?.(progress);
        } else if (result) {
          this.#show("done", finish(result));
        } else {
          this.#show("failed", `Failed: ${error}`);
        }
      };
      this.#worker.postMessage({ name, job: read() });
    };
  }
}
