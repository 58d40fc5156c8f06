// Optional content groups.

/** The groups of each page that the host has told us of. */
const layersOnPage = {};

function getOCGs(...values) {
    const [page] = named(values, "nPage");
    const records = layersOnPage[page]?.map(index => doc.layers[index]) ?? [...doc.layers];
    if (page === undefined) records.sort((a, b) => a.name < b.name ? -1 : a.name > b.name ? 1 : 0);
    return records.length ? records.map(record => objectFor(record, makeGroup)) : null;
}

function makeGroup(record) {
    return limited("OCG", {
        get name() { return record.name; },
        get initState() { return record.initial; },
        get locked() { return record.locked; },
        get state() { return record.on; },
        set state(value) {
            if (record.on === Boolean(value)) return;
            change(record, "on", Boolean(value));
            command(["layer", record.index, record.on], `layer ${record.index}`);
        },
        getIntent: () => [...record.intents],
    });
}
