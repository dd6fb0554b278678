/* Between stored numbers, as arrays.py describes them, and plain memory. */
#define NO_IMPORT_ARRAY
#include "shim.h"

#include <numpy/arrayscalars.h>

/* From here on, a batch is worth aligning, and takes longer than giving up the GIL. */
#define LARGE 1024

static int is_doubles(PyObject *data) {
    return PyArray_CheckExact(data) && PyArray_TYPE((PyArrayObject *)data) == NPY_DOUBLE &&
           PyArray_ISNOTSWAPPED((PyArrayObject *)data);
}

static int is_rows(PyObject *data) {
    return is_doubles(data) && PyArray_NDIM((PyArrayObject *)data) == 2;
}

static int is_list(PyObject *given) {
    return PyList_CheckExact(given) || PyTuple_CheckExact(given);
}

static int unpack(PyObject *item, double *numbers) {
    for (Py_ssize_t c = 0; c < PyTuple_GET_SIZE(item); c++) {
        PyObject *number = PyTuple_GET_ITEM(item, c);
        if (!PyFloat_Check(number)) return 0;
        numbers[c] = PyFloat_AS_DOUBLE(number);
    }
    return 1;
}

PyObject *pack(const double *numbers, int width) {
    PyObject *item = PyTuple_New(width);
    for (int c = 0; item && c < width; c++) {
        PyObject *number = PyFloat_FromDouble(numbers[c]);
        if (number) PyTuple_SET_ITEM(item, c, number);
        else Py_CLEAR(item);
    }
    return item;
}

/* A read-only array over memory that `owner` keeps. It takes the reference to `owner`. */
static PyObject *view(PyObject *owner, void *start, int rank, npy_intp *shape, npy_intp *strides) {
    PyObject *array = PyArray_NewFromDescr(
        &PyArray_Type, PyArray_DescrFromType(NPY_DOUBLE), rank, shape, strides, start, 0, NULL);
    if (!array) Py_DECREF(owner);
    else if (PyArray_SetBaseObject((PyArrayObject *)array, owner) < 0) Py_CLEAR(array);
    return array;
}

/* Read-only rows. Large ones start on a cache line, so that no vector store straddles two. */
static PyObject *allocate(int width, npy_intp count) {
    if (count > NPY_MAX_INTP / 16 / width) return NULL;
    npy_intp shape[] = {width, count}, size = width * count + 8;
    PyObject *owner = count < LARGE ? PyArray_SimpleNew(2, shape, NPY_DOUBLE)
                                    : PyArray_SimpleNew(1, &size, NPY_DOUBLE);
    if (!owner) return NULL;
    PyArray_CLEARFLAGS((PyArrayObject *)owner, NPY_ARRAY_WRITEABLE);
    char *start = PyArray_BYTES((PyArrayObject *)owner);
    return count < LARGE ? owner : view(owner, start + -(uintptr_t)start % 64, 2, shape, NULL);
}

static const Form *find_form(const Form *first, const npy_intp *widths, Py_ssize_t arity,
                             unsigned singles) {
    for (const Form *form = first;; form++) {
        int fits = form->arity == arity && !(form->fixed & ~singles);
        for (int n = 0; fits && n < arity; n++) fits = form->widths[n] == widths[n];
        if (fits) return form;
        if (!form[1].name || strcmp(form[1].name, first->name)) return NULL;
    }
}

static int can_take(PyObject *out, int width, npy_intp count) {
    PyArrayObject *rows = (PyArrayObject *)out;
    return is_rows(out) && PyArray_ISBEHAVED(rows) && PyArray_DIM(rows, 0) == width &&
           PyArray_DIM(rows, 1) == count && PyArray_STRIDE(rows, 1) == sizeof(double);
}

PyObject *execute(Kernel kernel, PyObject *const *data, Py_ssize_t arity, PyObject *out) {
    const Loop *table = loops;
    if (!table || !kernel.forms || arity > MOST_OPERANDS) return NULL;
    double components[MOST_COMPONENTS];
    Operand operands[MOST_OPERANDS];
    npy_intp widths[MOST_OPERANDS], count = -1, used = 0;
    unsigned singles = 0;
    for (Py_ssize_t n = 0; n < arity; n++) {
        if (PyTuple_CheckExact(data[n])) {
            widths[n] = PyTuple_GET_SIZE(data[n]);
            if (widths[n] > MOST_COMPONENTS - used || !unpack(data[n], components + used)) return NULL;
            operands[n] = (Operand){(char *)(components + used), sizeof(double), 0};
            used += widths[n];
            singles |= 1u << n;
            continue;
        }
        PyArrayObject *rows = (PyArrayObject *)data[n];
        if (!is_rows(data[n]) || (count >= 0 && count != PyArray_DIM(rows, 1))) return NULL;
        widths[n] = PyArray_DIM(rows, 0), count = PyArray_DIM(rows, 1);
        operands[n] = (Operand){PyArray_BYTES(rows), PyArray_STRIDE(rows, 0), PyArray_STRIDE(rows, 1)};
    }
    const Form *form = find_form(kernel.forms, widths, arity, singles);
    if (!form || !count || (out && !can_take(out, form->width, count))) return NULL;
    if (count < 0) {
        double result[MOST_COMPONENTS];
        if (run_item(form, components, result)) Py_RETURN_NONE;
        /* Where a number is not finite, Python may have an error to raise. */
        return all_finite(result, form->width) ? pack(result, form->width) : NULL;
    }
    PyObject *result = out ? Py_NewRef(out) : allocate(form->width, count);
    if (!result) return NULL;
    double *start = PyArray_DATA((PyArrayObject *)result);
    npy_intp row = PyArray_STRIDE((PyArrayObject *)result, 0) / (npy_intp)sizeof(double);
    PyThreadState *thread = count >= LARGE ? PyEval_SaveThread() : NULL;
    int status = run_batch(table, form, kernel.finite, operands, count, start, row);
    if (thread) PyEval_RestoreThread(thread);
    if (!status) return result;
    Py_DECREF(result);
    return status < 0 ? PyErr_NoMemory() : Py_NewRef(Py_None);
}

/* Puts the lengths of an item after the first entry of `shape`, and gives their product, or 0. */
static npy_intp read_shape(PyObject *item_shape, npy_intp *shape) {
    npy_intp width = 1;
    if (!loops || !PyTuple_CheckExact(item_shape) || PyTuple_GET_SIZE(item_shape) > 2) return 0;
    for (int n = 0, overflow; n < PyTuple_GET_SIZE(item_shape); n++) {
        PyObject *length = PyTuple_GET_ITEM(item_shape, n);
        shape[n + 1] = PyLong_CheckExact(length) ? PyLong_AsLongAndOverflow(length, &overflow) : 0;
        if (shape[n + 1] < 1 || shape[n + 1] > MOST_COMPONENTS / width) return 0;
        width *= shape[n + 1];
    }
    return width;
}

PyObject *export_data(PyObject *data, PyObject *item_shape) {
    npy_intp shape[3], strides[3], width = read_shape(item_shape, shape);
    if (!width) return NULL;
    const int rank = (int)PyTuple_GET_SIZE(item_shape);
    if (PyTuple_CheckExact(data)) {
        double numbers[MOST_COMPONENTS];
        if (PyTuple_GET_SIZE(data) != width || !unpack(data, numbers)) return NULL;
        /* An array over bytes cannot be made writable again. */
        PyObject *bytes = PyBytes_FromStringAndSize((char *)numbers, width * sizeof(double));
        return bytes ? view(bytes, PyBytes_AS_STRING(bytes), rank, shape + 1, NULL) : NULL;
    }
    PyArrayObject *rows = (PyArrayObject *)data;
    if (!is_rows(data) || PyArray_DIM(rows, 0) != width || PyArray_ISWRITEABLE(rows)) return NULL;
    shape[0] = PyArray_DIM(rows, 1), strides[0] = PyArray_STRIDE(rows, 1);
    for (int n = rank; n; n--)
        strides[n] = n == rank ? PyArray_STRIDE(rows, 0) : strides[n + 1] * shape[n + 1];
    return view(Py_NewRef(data), PyArray_DATA(rows), rank + 1, shape, strides);
}

/* A number of one of NumPy's usual types, or 0 for another type. It need not be aligned. */
static int load_real(int type, const char *place, double *number) {
#define LOAD(code, kind) \
    case code: { kind value; memcpy(&value, place, sizeof value); *number = (double)value; return 1; }
    switch (type) {
        LOAD(NPY_DOUBLE, double) LOAD(NPY_FLOAT, float) LOAD(NPY_INT, int) LOAD(NPY_LONG, long)
        LOAD(NPY_LONGLONG, long long)
    }
    return 0;
}

/* Only exact classes count: a subclass may carry a unit, and a bool is no number. */
int read_real(PyObject *given, double *number) {
    PyTypeObject *type = Py_TYPE(given);
    int overflow = 0;
    if (type == &PyFloat_Type || type == &PyDoubleArrType_Type) *number = PyFloat_AS_DOUBLE(given);
    else if (type == &PyLong_Type) *number = (double)PyLong_AsLongLongAndOverflow(given, &overflow);
    else if (type == &PyFloatArrType_Type) *number = PyArrayScalar_VAL(given, Float);
    else if (type == &PyInt64ArrType_Type) *number = (double)PyArrayScalar_VAL(given, Int64);
    else return 0;
    return !overflow;
}

/* These two append the numbers of an array or of nested lists at `*end`, if they have `shape`. */
static int append_array(PyArrayObject *array, const char *start, const npy_intp *shape, int rank,
                        double **end) {
    if (!rank) return load_real(PyArray_TYPE(array), start, (*end)++);
    const int axis = PyArray_NDIM(array) - rank;
    int fits = PyArray_DIM(array, axis) == *shape;
    for (npy_intp i = 0; fits && i < *shape; i++)
        fits = append_array(array, start + i * PyArray_STRIDE(array, axis), shape + 1, rank - 1, end);
    return fits;
}

static int append(PyObject *given, const npy_intp *shape, int rank, double **end) {
    PyArrayObject *array = (PyArrayObject *)given;
    if (PyArray_CheckExact(given))
        return PyArray_NDIM(array) == rank && PyArray_ISNOTSWAPPED(array) &&
               append_array(array, PyArray_BYTES(array), shape, rank, end);
    if (!rank) return read_real(given, (*end)++);
    int fits = is_list(given) && PySequence_Fast_GET_SIZE(given) == *shape;
    for (npy_intp i = 0; fits && i < *shape; i++)
        fits = append(PySequence_Fast_GET_ITEM(given, i), shape + 1, rank - 1, end);
    return fits;
}

PyObject *read_data(PyObject *given, PyObject *item_shape) {
    double numbers[MOST_COMPONENTS], *end = numbers;
    npy_intp shape[3], width = read_shape(item_shape, shape);
    if (!width) return NULL;
    const int rank = (int)PyTuple_GET_SIZE(item_shape);
    if (append(given, shape + 1, rank, &end)) return pack(numbers, (int)width);

    /* A batch with one axis. Contiguous doubles are shared, and a few other numbers are copied. */
    PyArrayObject *array = (PyArrayObject *)given;
    const int is_batch = PyArray_CheckExact(given) && PyArray_NDIM(array) == rank + 1;
    shape[0] = is_batch ? PyArray_DIM(array, 0) : is_list(given) ? PySequence_Fast_GET_SIZE(given) : 0;
    if (!shape[0]) return NULL;
    if (is_batch && is_doubles(given) && PyArray_IS_C_CONTIGUOUS(array)) {
        npy_intp rows[] = {width, shape[0]}, strides[] = {8, 8 * width};
        if (!PyArray_CompareLists(PyArray_DIMS(array), shape, rank + 1)) return NULL;
        return view(Py_NewRef(given), PyArray_DATA(array), 2, rows, strides);
    }
    end = numbers;
    if (shape[0] > MOST_COMPONENTS / width || !append(given, shape, rank + 1, &end)) return NULL;
    PyObject *rows = allocate((int)width, shape[0]);
    for (npy_intp n = 0; rows && n < end - numbers; n++)
        *(double *)PyArray_GETPTR2((PyArrayObject *)rows, n % width, n / width) = numbers[n];
    return rows;
}
