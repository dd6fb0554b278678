/* A function that does its usual cases whole, by the rules of shortcut.py, and else calls Python. */
#define NO_IMPORT_ARRAY
#include "shim.h"

#include <structmember.h>

#define MOST_ARGUMENTS 3
#define MOST_SOURCES 12

/* A slot of an argument; with the offset 0, the argument itself; with `constant`, that. */
typedef struct {
    int argument;
    Py_ssize_t offset;
    PyObject *constant;
} Source;

typedef struct {
    /* The kernel, which is looked up at its first use; or the shape of an array to export. */
    PyObject *function;
    Kernel kernel;
    int arity, operands, tags, count;
    PyTypeObject *takes[MOST_ARGUMENTS], *gives;
    /* The operands, then the result's tags, then pairs that must be the same object. */
    Source sources[MOST_SOURCES];
    /* The result's slots: for its numbers, then for its tags. */
    Py_ssize_t slots[MOST_SOURCES + 1];
} Rule;

typedef struct {
    PyObject_VAR_HEAD
    vectorcallfunc vectorcall;
    PyObject *dict, *weak_references, *python;
    PyObject *specification; /* nested tuples, which keep alive all that the rules point to */
    Rule rules[1];
} Shortcut;

static PyObject **slot(PyObject *value, Py_ssize_t offset) {
    return (PyObject **)((char *)value + offset);
}

static PyObject *build(const Rule *rule, PyObject *const *found) {
    if (PyTuple_CheckExact(rule->function)) return export_data(found[0], rule->function);
    PyObject *data = execute(rule->kernel, found, rule->operands, NULL);
    PyObject *value = data && data != Py_None ? rule->gives->tp_alloc(rule->gives, 0) : NULL;
    for (int n = 0; value && n <= rule->tags; n++)
        Py_XSETREF(*slot(value, rule->slots[n]), Py_NewRef(n ? found[rule->operands + n - 1] : data));
    Py_XDECREF(data);
    return value;
}

static PyObject *apply(const Rule *rule, PyObject *const *args) {
    PyObject *found[MOST_SOURCES], *value = NULL;
    const int used = rule->operands + rule->tags;
    int held = 0;
    for (int n = 0; n < rule->count; n++) {
        const Source *source = &rule->sources[n];
        found[n] = source->constant ? source->constant
                   : source->offset ? *slot(args[source->argument], source->offset)
                                    : args[source->argument];
        if (!found[n]) return NULL; /* a half-built value */
    }
    for (int n = used; n < rule->count; n += 2)
        if (found[n] != found[n + 1]) return NULL;
    /* Other code can run from here on, and could empty the slots. */
    for (int n = 0; n < used; n++) Py_INCREF(found[n]);
    for (; held < rule->operands; held++) {
        double number;
        if (PyTuple_CheckExact(found[held]) || !read_real(found[held], &number)) continue;
        PyObject *item = isfinite(number) ? pack(&number, 1) : NULL;
        if (!item) break;
        Py_SETREF(found[held], item);
    }
    if (held == rule->operands) value = build(rule, found);
    for (int n = 0; n < used; n++) Py_DECREF(found[n]);
    return value;
}

static int takes(const Rule *rule, PyObject *const *args, Py_ssize_t count) {
    int fits = rule->arity == count;
    double number;
    for (int n = 0; fits && n < count; n++)
        fits = Py_TYPE(args[n]) == rule->takes[n] ||
               (rule->takes[n] == &PyFloat_Type && read_real(args[n], &number));
    return fits;
}

static PyObject *call(PyObject *callable, PyObject *const *args, size_t flags, PyObject *keywords) {
    Shortcut *self = (Shortcut *)callable;
    const Py_ssize_t count = PyVectorcall_NARGS(flags);
    for (Rule *rule = self->rules; loops && !keywords && rule < self->rules + Py_SIZE(self); rule++) {
        if (!takes(rule, args, count)) continue;
        if (!rule->kernel.forms && PyFunction_Check(rule->function)) {
            Kernel kernel;
            if (find_kernel(rule->function, &kernel) < 0) return NULL;
            rule->kernel = kernel;
            if (!takes(rule, args, count)) continue; /* Python has run, and may have changed them */
        }
        PyObject *value = apply(rule, args);
        if (value || PyErr_Occurred()) return value;
    }
    return PyObject_Vectorcall(self->python, args, flags, keywords);
}

/* The offset of a slot that instances of `type` have, or 0. */
static Py_ssize_t offset_of(PyObject *descriptor, PyTypeObject *type) {
    if (!Py_IS_TYPE(descriptor, &PyMemberDescr_Type) || !PyType_IsSubtype(type, PyDescr_TYPE(descriptor)))
        return 0;
    PyMemberDef *member = ((PyMemberDescrObject *)descriptor)->d_member;
    return member->type == T_OBJECT_EX ? member->offset : 0;
}

static int read_source(PyObject *given, const Rule *rule, Source *source) {
    PyObject *descriptor;
    if (!PyTuple_Check(given)) {
        source->constant = given;
        return 1;
    }
    if (!PyArg_ParseTuple(given, "iO", &source->argument, &descriptor) || source->argument < 0 ||
        source->argument >= rule->arity)
        return 0;
    return descriptor == Py_None ||
           (source->offset = offset_of(descriptor, rule->takes[source->argument]));
}

static int read_rule(PyObject *given, Rule *rule) {
    PyObject *types, *sources, *slots;
    if (!PyTuple_Check(given) ||
        !PyArg_ParseTuple(given, "OO!O!iO!O!", &rule->function, &PyTuple_Type, &types, &PyTuple_Type,
                          &sources, &rule->operands, &PyType_Type, &rule->gives, &PyTuple_Type, &slots))
        return 0;
    const int exports = PyTuple_CheckExact(rule->function);
    const Py_ssize_t count = PyTuple_GET_SIZE(sources), tags = PyTuple_GET_SIZE(slots) - !exports;
    const Py_ssize_t paired = count - tags - rule->operands;
    if (PyTuple_GET_SIZE(types) > MOST_ARGUMENTS || count > MOST_SOURCES || tags < 0 ||
        rule->operands < 1 || paired < 0 || paired % 2 ||
        rule->gives->tp_new != PyBaseObject_Type.tp_new)
        return 0;
    rule->arity = (int)PyTuple_GET_SIZE(types), rule->count = (int)count, rule->tags = (int)tags;
    for (int n = 0; n < rule->arity; n++) {
        if (!PyType_Check(PyTuple_GET_ITEM(types, n))) return 0;
        rule->takes[n] = (PyTypeObject *)PyTuple_GET_ITEM(types, n);
    }
    for (int n = 0; n < count; n++)
        if (!read_source(PyTuple_GET_ITEM(sources, n), rule, &rule->sources[n])) return 0;
    for (int n = 0; n < PyTuple_GET_SIZE(slots); n++)
        if (!(rule->slots[n] = offset_of(PyTuple_GET_ITEM(slots, n), rule->gives))) return 0;
    return 1;
}

static PyObject *create(PyTypeObject *type, PyObject *args, PyObject *keywords) {
    PyObject *python, *rules;
    if (!PyArg_ParseTuple(args, "OO!", &python, &PyTuple_Type, &rules)) return NULL;
    Shortcut *self = (Shortcut *)type->tp_alloc(type, PyTuple_GET_SIZE(rules));
    if (!self) return NULL;
    self->vectorcall = call;
    self->python = Py_NewRef(python), self->specification = Py_NewRef(rules);
    for (Py_ssize_t n = 0; n < Py_SIZE(self); n++)
        if (!read_rule(PyTuple_GET_ITEM(rules, n), &self->rules[n])) {
            Py_DECREF(self);
            return PyErr_Format(PyExc_TypeError, "rule %zd of a shortcut is malformed", n);
        }
    return (PyObject *)self;
}

static void destroy(Shortcut *self) {
    if (self->weak_references) PyObject_ClearWeakRefs((PyObject *)self);
    Py_XDECREF(self->dict);
    Py_XDECREF(self->python);
    Py_XDECREF(self->specification);
    Py_TYPE(self)->tp_free(self);
}

static PyObject *bind(PyObject *self, PyObject *instance, PyObject *type) {
    return instance && instance != Py_None ? PyMethod_New(self, instance) : Py_NewRef(self);
}

/* It is pickled by name, as the function would be. */
static PyObject *reduce(PyObject *self, PyObject *unused) {
    return PyObject_GetAttrString(self, "__qualname__");
}

/* `inspect` and `unittest.mock` ask a function for its class, its code and its defaults. */
static PyObject *ask_function(PyObject *self, void *name) {
    return PyObject_GetAttrString(((Shortcut *)self)->python, name);
}

#define FROM_FUNCTION(name) {name, ask_function, NULL, NULL, name}

static PyMethodDef methods[] = {{"__reduce__", reduce, METH_NOARGS, NULL}, {NULL}};
static PyGetSetDef attributes[] = {
    {"__dict__", PyObject_GenericGetDict, NULL, NULL, NULL},
    FROM_FUNCTION("__class__"), FROM_FUNCTION("__code__"), FROM_FUNCTION("__defaults__"),
    FROM_FUNCTION("__kwdefaults__"), FROM_FUNCTION("__globals__"), FROM_FUNCTION("__closure__"),
    FROM_FUNCTION("__builtins__"), {NULL},
};

PyTypeObject ShortcutType = {
    PyVarObject_HEAD_INIT(NULL, 0)
    .tp_name = "framesafe._engine._native.Shortcut",
    .tp_basicsize = offsetof(Shortcut, rules),
    .tp_itemsize = sizeof(Rule),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_VECTORCALL | Py_TPFLAGS_METHOD_DESCRIPTOR,
    .tp_new = create,
    .tp_dealloc = (destructor)destroy,
    .tp_call = PyVectorcall_Call,
    .tp_vectorcall_offset = offsetof(Shortcut, vectorcall),
    .tp_descr_get = bind,
    .tp_dictoffset = offsetof(Shortcut, dict),
    .tp_weaklistoffset = offsetof(Shortcut, weak_references),
    .tp_methods = methods,
    .tp_getset = attributes,
};
