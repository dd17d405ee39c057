//! Valgrind's client requests. Outside valgrind they do nothing.

const RUNNING_ON_VALGRIND: usize = 0x1001;
const COUNT_ERRORS: usize = 0x1201;
const MAKE_MEM_UNDEFINED: usize = 0x4d43_0001;
const GET_VBITS: usize = 0x4d43_0008;

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
fn request(code: usize, [a, b, c]: [usize; 3]) -> usize {
    let (arguments, mut answer) = ([code, a, b, c, 0, 0], 0);
    // SAFETY: a processor sees two full turns of `rdi` and an idle exchange. Valgrind takes them for
    // a request, and the callers below pass it only memory that it may use as they ask.
    unsafe {
        std::arch::asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") arguments.as_ptr(),
            inout("rdx") answer,
            options(nostack),
        );
    }
    answer
}

#[cfg(not(target_arch = "x86_64"))]
fn request(_code: usize, _arguments: [usize; 3]) -> usize {
    0
}

pub(crate) fn is_running() -> bool {
    request(RUNNING_ON_VALGRIND, [0; 3]) != 0
}

/// How many reports valgrind has made, repeats included.
pub(crate) fn reports() -> usize {
    request(COUNT_ERRORS, [0; 3])
}

/// Marks values as uninitialised, so that any branch or address that depends on them is reported.
pub(crate) fn taint<T>(values: &mut [T]) {
    request(MAKE_MEM_UNDEFINED, [values.as_mut_ptr() as usize, size_of_val(values), 0]);
}

/// Whether any bit of a value depends on tainted ones.
pub(crate) fn is_tainted<T>(value: &T) -> bool {
    let mut bits = vec![0u8; size_of::<T>()];
    request(
        GET_VBITS,
        [std::ptr::from_ref(value) as usize, bits.as_mut_ptr() as usize, bits.len()],
    );
    bits.iter().any(|&byte| byte != 0)
}
