// Fields: finding them by name, and whether they are shown.

const display = { visible: 0, hidden: 1, noPrint: 2, noView: 3 };
const DEEPEST_NAME = 32;
let fieldsByName, namesByParent;
const fieldObjects = new Map();

function indexFields() {
    fieldsByName = grouped(doc.parts, each => each.subtype === "Widget" && each.name ? [each.name] : []);
    namesByParent = grouped(fieldsByName.keys(), name => {
        const steps = name.split(".", DEEPEST_NAME).slice(0, -1);
        return steps.map((_, depth) => steps.slice(0, depth + 1).join("."));
    });
}

function namesUnder(name) {
    return namesByParent.get(name) ?? [];
}

/** A name stands for its field, for all the fields under it, or as `name.2` for one of a field's widgets. */
function widgetsOf(name) {
    if (fieldsByName.has(name)) return fieldsByName.get(name);
    const [, field, index] = /^(.*)\.(\d+)$/s.exec(name) ?? [];
    const widget = fieldsByName.get(field)?.[index];
    return widget ? [widget] : namesUnder(name).flatMap(each => fieldsByName.get(each));
}

function getField(...values) {
    const name = String(named(values, "cName")[0]);
    if (!fieldObjects.has(name)) {
        const widgets = widgetsOf(name);
        if (!widgets.length) return null;
        fieldObjects.set(name, makeField(name, widgets));
    }
    return fieldObjects.get(name);
}

/** The widgets that each field object stands for, whether it is asked by itself or through its limited view. */
const fieldWidgets = new WeakMap();
const widgetsIn = field => fieldWidgets.get(field);

const FIELD_MEMBERS = Object.setPrototypeOf({
    get doc() { return globalThis; },
    get type() { return widgetsIn(this)[0].type ?? ""; },
    get page() {
        const pages = widgetsIn(this).map(each => each.page);
        return pages.length > 1 ? pages : pages[0];
    },
    get display() { return widgetsIn(this)[0].display; },
    set display(value) { widgetsIn(this).forEach(widget => setDisplay(widget, Number(value))); },
    get hidden() { return this.display === display.hidden || this.display === display.noView; },
    set hidden(value) { this.display = value ? display.hidden : display.visible; },
    getArray() {
        return (fieldsByName.has(this.name) ? [this.name] : namesUnder(this.name)).map(each => getField(each));
    },
    setFocus() {},
}, Object.setPrototypeOf(buttonMembers(widgetsIn), lookMembers(widgetsIn)));

function makeField(name, widgets) {
    const field = Object.create(FIELD_MEMBERS, { name: { value: name, enumerable: true } });
    const view = limited("Field", field);
    fieldWidgets.set(field, widgets).set(view, widgets);
    return view;
}

function setDisplay(widget, value) {
    if (!Object.values(display).includes(value)) throw new RangeError("There is no such display.");
    if (widget.display === value) return;
    change(widget, "display", value);
    command(["display", widget.index, value], `display ${widget.index}`);
}
