// Fields: whether they are shown, and the icons of buttons.

const display = { visible: 0, hidden: 1, noPrint: 2, noView: 3 };
const DEEPEST_NAME = 32;
let fieldsByName, namesByParent;
const fieldObjects = new Map();
const iconNumbers = new WeakMap();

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

function makeField(name, widgets) {
    const [first] = widgets;
    return limited("Field", {
        get name() { return name; },
        get doc() { return globalThis; },
        get page() { return widgets.length > 1 ? widgets.map(each => each.page) : first.page; },
        get display() { return first.display; },
        set display(value) { widgets.forEach(widget => setDisplay(widget, Number(value))); },
        get hidden() { return first.display === display.hidden || first.display === display.noView; },
        set hidden(value) { this.display = value ? display.hidden : display.visible; },
        delay: false,
        getArray: () => (fieldsByName.has(name) ? [name] : namesUnder(name)).map(each => getField(each)),
        setFocus() {},
        buttonGetIcon(...values) {
            if (named(values, "nFace")[0] > 0) lack("the icon of a pressed or hovered button");
            return first.icon === null ? null : iconAt(first.icon);
        },
        buttonSetIcon(...values) {
            const [icon, face] = named(values, "oIcon", "nFace");
            if (!iconNumbers.has(icon)) throw new TypeError("buttonSetIcon takes an icon.");
            // The pressed and the hovered face are never drawn.
            if (!(face > 0)) widgets.forEach(widget => setIcon(widget, iconNumbers.get(icon)));
        },
    });
}

function setDisplay(widget, value) {
    if (!Object.values(display).includes(value)) throw new RangeError("There is no such display.");
    if (widget.display === value) return;
    change(widget, "display", value);
    command(["display", widget.index, value], `display ${widget.index}`);
}

function setIcon(widget, number) {
    change(widget, "icon", number);
    command(["icon", widget.index, number], `icon ${widget.index}`);
}

function iconAt(number) {
    return objectFor(doc.icons[number], record => {
        const icon = Object.freeze({ name: record.name });
        iconNumbers.set(icon, number);
        return icon;
    });
}

function namedIcons() {
    return doc.icons.filter(each => each.named).map(each => iconAt(each.index));
}

function getIcon(...values) {
    doc.iconsByName ??= new Map(namedIcons().map(icon => [icon.name, icon]));
    return doc.iconsByName.get(String(named(values, "cName")[0])) ?? null;
}
