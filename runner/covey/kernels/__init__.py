"""The loops that SQL can't express, compiled by Numba. A kernel takes arrays and returns arrays.

Kernels know nothing of DuckDB or of models: the kinds wrap them as SQL functions (UDFs). Each
package here opens with a worked example and a list of its files.
"""
