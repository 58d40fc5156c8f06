// The sounds that a document keeps under names.

function soundObject(record) {
    const tell = operation => () => command(["sound", record.index, operation]);
    return objectFor(record, () => limited("Sound", {
        name: record.name, play: tell("play"), pause: tell("pause"), stop: tell("stop"),
    }));
}

function getSound(...values) {
    doc.soundsByName ??= grouped(doc.sounds, each => [each.name]);
    const record = doc.soundsByName.get(String(named(values, "cName")[0]))?.[0];
    return record ? soundObject(record) : null;
}
