//! Calling Ferrodos's kernel without leaving protected mode, as `abi::direct` describes.

use crate::entries;
use crate::stub::{self, LowMemory};
use abi::direct::{DirectEntry, ENTRY, SIGNATURE};
use abi::{FarPtr, Memory, Regs};
use core::arch::asm;
use gate::offset;

/// Makes the call, unless this is another DOS or some program would miss it. Says whether it has.
pub fn int_21(regs: &mut Regs) -> bool {
    let DirectEntry { signature, int_21, gdt, code } = ENTRY.get(&LowMemory);
    let is_kernel = signature == SIGNATURE && int_21 == LowMemory.get(FarPtr::vector(0x21));
    // The gate could not take an entry, since this program is not waiting in it.
    if !is_kernel || entries::may_come_at_any_time() {
        return false;
    }
    let own_table = |label| stub::psp().at(label).linear();
    // SAFETY: the kernel comes back to the label with this program's GDT, and EBP as it was. The
    // rest is put back here. It changes no memory of Rust's but `regs`.
    unsafe {
        asm!(
            "pushl %ebp", "pushl %esi", "pushl %edx", "movl %esp, %ebp",
            "movl %ebx, %esi", "movl $2f, %ebx",
            "pushl ${code_32}", "pushl %eax", "lgdtl (%ecx)", "lretl",
            "2: movl ${data_32}, %eax", "movl %eax, %ds", "movl %eax, %es", "movl %eax, %ss",
            "movl %ebp, %esp", "popl %edx", "lidtl (%edx)", "popl %esi", "popl %ebp",
            code_32 = const gate::CODE_32,
            data_32 = const gate::DATA_32,
            inout("eax") code => _,
            inout("ebx") stub::gate().image_base + core::ptr::from_mut(regs) as u32 => _,
            inout("ecx") stub::pointer(gdt) => _,
            inout("edx") stub::pointer(own_table(offset!(gate_idt_pointer))) => _,
            inout("edi") own_table(offset!(gate_gdt_pointer)) => _,
            options(att_syntax),
        );
    }
    true
}
