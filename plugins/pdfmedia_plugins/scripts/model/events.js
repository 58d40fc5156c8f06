// The listeners of a player.

/** A set of listeners. Each is an object with methods such as onPlay, afterPlay and onEveryEvent. */
class Events {
    #listeners = new Set();

    constructor(...listeners) { this.add(...listeners); }

    add(...listeners) {
        for (const each of listeners) {
            for (const listener of each instanceof Events ? each.#listeners : [each]) this.#listeners.add(listener);
        }
    }

    remove(...listeners) { listeners.forEach(each => this.#listeners.delete(each)); }

    /** `stopDispatch` ends the `on` or the `after` methods of an event, and `stopAllDispatch` ends both. */
    dispatch(event) {
        for (const phase of ["on", "after"]) {
            event.stopDispatch = false;
            for (const name of ["EveryEvent", event.media.id]) {
                for (const listener of this.#listeners) {
                    if (!event.stopDispatch && !event.stopAllDispatch) listener?.[phase + name]?.(event);
                }
            }
        }
    }
}

function raise(record, id, details = {}) {
    const events = record.player.events;
    const media = { id, doc: globalThis, events, ...details };
    events?.dispatch?.({ type: "Multimedia", name: id, target: record.player, media });
}
