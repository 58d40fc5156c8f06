// Timers. The host keeps their time, and this file their code.

const timers = {};
const timerNumbers = new WeakMap();
let lastTimer = 0;

function startTimer(repeats, values) {
    const [code, milliseconds] = named(values, "cExpr", "nMilliseconds");
    const handle = {};
    timerNumbers.set(handle, ++lastTimer);
    change(timers, lastTimer, { code, repeats });
    const seconds = Math.min(Math.max(Number(milliseconds) / 1000 || 0, 0), 1e9);
    command(["timer", lastTimer, seconds, repeats], `timer ${lastTimer}`);
    return handle;
}

function clearTimer(...values) {
    const number = timerNumbers.get(named(values, "oInterval", "oTime")[0]);
    const timer = timers[number];
    if (!timer) return;
    run.undo.push(() => timers[number] = timer);
    delete timers[number];
    if (!run.commands.delete(`timer ${number}`)) command(["clear", number]);
}

function fireTimer(number) {
    const timer = timers[number];
    if (!timer) return;
    if (!timer.repeats) delete timers[number];
    if (typeof timer.code === "function") timer.code.call(globalThis);
    else evaluate(String(timer.code));
}
