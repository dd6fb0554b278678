/* What the parts of the extension share. It has no formulas and raises no errors of its own:
   whatever it does not expect goes back to Python. */
#pragma once

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#define PY_ARRAY_UNIQUE_SYMBOL framesafe_numpy
#include <numpy/arrayobject.h>

#include "kernels.h"

/* A kernel's first form, or NULL; and whether a result that is not finite is refused. */
typedef struct {
    const Form *forms;
    int finite;
} Kernel;

/* Component c of item i lies at start + c * row + i * step. One item has the step 0. */
typedef struct {
    const char *start;
    npy_intp row, step;
} Operand;

/* module.c: the loops for this processor, or NULL while the extension is switched off. */
extern const Loop *loops;
int find_kernel(PyObject *function, Kernel *kernel);

/* batch.c: without the GIL. Gives REFUSED, 0, or -1 for lack of memory. */
int run_item(const Form *form, const double *components, double *result);
int run_batch(const Loop *table, const Form *form, int finite, const Operand *operands,
              npy_intp count, double *out, npy_intp row);
int all_finite(const double *numbers, npy_intp count);

/* data.c: a new reference; None for a refusal; or NULL, which without an error means unusual. */
PyObject *execute(Kernel kernel, PyObject *const *data, Py_ssize_t arity, PyObject *out);
PyObject *pack(const double *numbers, int width);
PyObject *export_data(PyObject *data, PyObject *item_shape);
PyObject *read_data(PyObject *given, PyObject *item_shape);
/* Whether `given` is one plain number, in any usual spelling. */
int read_real(PyObject *given, double *number);

/* shortcut.c */
extern PyTypeObject ShortcutType;
