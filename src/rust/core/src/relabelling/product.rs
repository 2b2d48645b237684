//! The matrix product, on `matrixmultiply`'s SIMD kernels.

#![allow(unsafe_code)]

/// `product = left * right`, for matrices stored row by row that share the dimension `inner`.
pub(super) fn multiply(left: &[f32], right: &[f32], inner: usize, product: &mut [f32]) {
    let (rows, columns) = (left.len() / inner, right.len() / inner);
    assert_eq!(product.len(), rows * columns);
    let [across_left, across] = [inner as isize, columns as isize];
    // SAFETY: each slice holds the matrix that its sizes and strides describe, and `product` is
    // borrowed alone.
    unsafe {
        let (a, b, c) = (left.as_ptr(), right.as_ptr(), product.as_mut_ptr());
        matrixmultiply::sgemm(
            rows,
            inner,
            columns,
            1.0,
            a,
            across_left,
            1,
            b,
            across,
            1,
            0.0,
            c,
            across,
            1,
        );
    }
}
