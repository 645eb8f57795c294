//! Every INT 21h function. A new call is a row here and a handler in its family's module.
//!
//! A row has the number, which is AH or for a long-name call AX; the name and the arguments that a
//! trace shows; the handler; the [`Reply`]; any [`Traits`]; and after `at`, what places its errors.

use super::call::Call;
use super::function::{Argument::*, Function, Reply, Traits};
use super::{
    clock, console, country, directories, disk_parameters, dispatch, drives, exec, exit, extension,
    fcb, handles, ioctl, long, memory, names, open, system, transfer,
};
use crate::dos::Dos;
use crate::error::{Code::*, Result};
use crate::machine::Machine;

pub const LONG_NAME_CALL: u8 = 0x71;

pub struct Row<M> {
    pub function: Function,
    pub handler: fn(&mut Dos<M>, &mut Call) -> Result<()>,
}

macro_rules! table {
    ($(
        $number:pat => $name:ident($($argument:ident),*), $handler:path,
        $reply:ident $(($value:expr))? $([$($flag:ident)*])? $(at $locus:path)?;
    )*) => {
        /// The row of the function that AX asks for.
        pub fn row<M: Machine>(ax: u16) -> &'static Row<M> {
            match if ax >> 8 == LONG_NAME_CALL.into() { ax } else { ax >> 8 } {$(
                $number => &const {
                    let function = Function {
                        name: stringify!($name),
                        arguments: &[$($argument),*],
                        reply: Reply::$reply $(($value))?,
                        traits: Traits::empty()$($(.union(Traits::$flag))*)?,
                        locus: [$($locus,)? |_, _| None][0],
                    };
                    Row { function, handler: $handler }
                },
            )*}
        }
    };
}

table! {
    0x00 => terminate(), exit::exit, Plain [ENDS];
    0x01 => read_key_with_echo(), console::read_key_with_echo, Plain [ANY_TIME];
    0x02 => print_character(Dl), console::print_character, Plain [ANY_TIME];
    0x03 => read_auxiliary(), console::read_auxiliary, Plain [ANY_TIME];
    0x04 => write_auxiliary(Dl), console::write_to_port, Plain [ANY_TIME];
    0x05 => write_printer(Dl), console::write_to_port, Plain [ANY_TIME];
    0x06 => direct_console(Dl), console::direct_console, Plain [ANY_TIME];
    0x07 => read_raw_key(), console::read_key, Plain [ANY_TIME];
    0x08 => read_key(), console::read_key, Plain [ANY_TIME];
    0x09 => print_string(Text), console::print_string, Plain [ANY_TIME];
    0x0A => read_line(DsDx), console::read_line, Plain [ANY_TIME];
    0x0B => input_status(), console::input_status, Plain [ANY_TIME];
    0x0C => flush_and_read(Al), console::flush_and_read, Plain [ANY_TIME];
    0x0D => reset_disks(), drives::reset_disks, Plain;
    0x0E => select_drive(Dl), drives::select_drive, Plain;
    0x0F => fcb_open(Fcb), fcb::open, Status;
    0x10 => fcb_close(Fcb), fcb::close, Status [CLOSES];
    0x11 => fcb_find_first(Fcb), fcb::names::find_first, Status;
    0x12 => fcb_find_next(Fcb), fcb::names::find_next, Status;
    0x13 => fcb_delete(Fcb), fcb::names::delete, Status;
    0x14 => fcb_read(Fcb), fcb::records::sequential, InAl(1);
    0x15 => fcb_write(Fcb), fcb::records::sequential, InAl(1);
    0x16 => fcb_create(Fcb), fcb::create, Status;
    0x17 => fcb_rename(Fcb), fcb::names::rename, Status;
    0x19 => current_drive(), dispatch::answer_quickly, Plain [ANY_TIME];
    0x1A => set_dta(DsDx), dispatch::answer_quickly, Plain [ANY_TIME];
    0x1B => current_allocation_information(), drives::allocation_information, InAl(0xFF);
    0x1C => allocation_information(Dl), drives::allocation_information, InAl(0xFF);
    0x1F => current_drive_parameters(), disk_parameters::drive_parameters, Status;
    0x21 => fcb_random_read(Fcb), fcb::records::random, InAl(1);
    0x22 => fcb_random_write(Fcb), fcb::records::random, InAl(1);
    0x23 => fcb_file_size(Fcb), fcb::names::file_size, Status;
    0x24 => fcb_set_random_record(Fcb), fcb::records::set_random_record, Plain;
    0x25 => set_vector(Al, DsDx), dispatch::answer_quickly, Plain [ANY_TIME];
    0x26 => copy_psp(Dx), exec::copy_psp, Plain;
    0x27 => fcb_block_read(Fcb, Cx), fcb::records::random_block, InAl(1);
    0x28 => fcb_block_write(Fcb, Cx), fcb::records::random_block, InAl(1);
    0x29 => fcb_parse(Al), fcb::parse::parse, Plain;
    0x2A => get_date(), clock::get_date, Plain;
    0x2B => set_date(Cx, Dx), clock::set_date, Status [UNRECORDED];
    0x2C => get_time(), clock::get_time, Plain;
    0x2D => set_time(Cx, Dx), clock::set_time, Status [UNRECORDED];
    0x2E => set_verify(Al), system::verify_flag, Plain;
    0x2F => get_dta(), dispatch::answer_quickly, Plain [ANY_TIME];
    0x30 => version(), dispatch::answer_quickly, Plain [ANY_TIME];
    0x31 => stay_resident(Al, Dx), exit::stay_resident, Plain [ENDS];
    0x32 => drive_parameters(Dl), disk_parameters::drive_parameters, Status;
    0x33 => system_values(Al, Dl), system::system_values, InAl(0xFF) [ANY_TIME UNRECORDED];
    0x34 => in_dos_address(), dispatch::answer_quickly, Plain [ANY_TIME];
    0x35 => get_vector(Al), dispatch::answer_quickly, Plain [ANY_TIME];
    0x36 => free_space(Dl), drives::free_space, AllOnes;
    0x37 => switch_character(Al), system::switch_character, InAl(0xFF) [UNRECORDED];
    0x38 => country(Al, Dx), country::country, Carry;
    0x39 => make_directory(Path), directories::make_directory, Carry [FOLLOWS_PATH];
    0x3A => remove_directory(Path), directories::remove_directory, Carry [FOLLOWS_PATH];
    0x3B => change_directory(Path), directories::change_directory, CarryOnly(PathNotFound) [FOLLOWS_PATH];
    0x3C => create(Path, Cx), open::create, Carry [FOLLOWS_PATH];
    0x3D => open(Path, Al), open::open, Carry [FOLLOWS_PATH];
    0x3E => close(Bx), handles::close, Carry [CLOSES];
    0x3F => read(Bx, Cx), transfer::read, Carry at transfer::locus;
    0x40 => write(Bx, Data, Cx), transfer::write, Carry at transfer::locus;
    0x41 => delete(Path), names::delete, Carry [BAD_NAME_IS_PATH FOLLOWS_PATH];
    0x42 => seek(Bx, Al, Cx, Dx), handles::seek, Carry;
    0x43 => attributes(Path, Al, Cx), names::attributes, Carry [BAD_NAME_IS_PATH FOLLOWS_PATH];
    0x44 => ioctl(Al, Bx, Cx, Dx), ioctl::ioctl, CarryExact at ioctl::locus;
    0x45 => duplicate(Bx), handles::duplicate, Carry;
    0x46 => redirect(Bx, Cx), handles::redirect, Carry;
    0x47 => current_directory(Dl), directories::current_directory, CarryOnly(InvalidDrive);
    0x48 => allocate(Bx), memory::allocate, Carry;
    0x49 => free(Es), memory::free, Carry;
    0x4A => resize(Es, Bx), memory::resize, Carry;
    0x4B => exec(Path, Al), exec::exec, Carry [FOLLOWS_PATH];
    0x4C => exit(Al), exit::exit, Plain [ENDS];
    0x4D => exit_code(), exit::exit_code, Carry;
    0x4E => find_first(Path, Cx), names::find_first, CarrySearch [BAD_NAME_IS_PATH FOLLOWS_PATH];
    0x4F => find_next(), names::find_next, CarryOnly(NoMoreFiles);
    0x50 => set_psp(Bx), dispatch::answer_quickly, Plain [ANY_TIME];
    0x51 => get_psp(), dispatch::answer_quickly, Plain [ANY_TIME];
    0x52 => list_of_lists(), dispatch::answer_quickly, Plain [ANY_TIME];
    0x53 => translate_bpb(), disk_parameters::translate_bpb, Plain;
    0x54 => get_verify(), system::verify_flag, Plain;
    0x55 => create_child_psp(Dx), exec::create_child_psp, Plain;
    0x56 => rename(Path, PathAtDi), names::rename, Carry [BAD_NAME_IS_PATH FOLLOWS_PATH];
    0x57 => file_times(Bx, Al, Cx, Dx), handles::file_times, Carry;
    0x58 => allocation_strategy(Al, Bx), memory::allocation_strategy, Carry at memory::locus;
    0x59 => extended_error(), system::extended_error, Plain [ANY_TIME];
    0x5A => create_temporary(Path, Cx), open::create_temporary, Carry [FOLLOWS_PATH];
    0x5B => create_new(Path, Cx), open::create, Carry [FOLLOWS_PATH];
    0x5C => lock(Bx, Al, Cx, Dx), handles::lock, CarryExact;
    0x5D => internal(Al), system::internal, Carry;
    0x5E => network(Al), system::network, Carry;
    0x5F => network(Al), system::network, Carry;
    0x60 => true_name(PathAtSi), names::true_name, Carry [FOLLOWS_PATH];
    0x62 => get_psp(), dispatch::answer_quickly, Plain [ANY_TIME];
    0x63 => lead_bytes(Al), country::lead_bytes, Carry;
    0x65 => extended_country(Al), country::extended_country, Carry;
    0x66 => code_page(Al, Bx), country::code_page, Carry;
    0x67 => set_handle_count(Bx), handles::set_handle_count, Carry;
    0x68 => commit(Bx), handles::commit, Carry;
    0x69 => media_id(Al, Bx), drives::media_id, CarryExact;
    0x6A => commit(Bx), handles::commit, Carry;
    0x6C => extended_open(PathAtSi, Bx, Cx, Dx), open::extended_open, Carry [FOLLOWS_PATH];
    0x73 => fat32_call(Al, Dl), extension::fat32_call, CarryExact;
    0x710D => reset_disks(), drives::reset_disks, Carry [LONG];
    0x7139 => make_directory(Path), directories::make_directory, Carry [LONG];
    0x713A => remove_directory(Path), directories::remove_directory, Carry [LONG];
    0x713B => change_directory(Path), directories::change_directory, Carry [LONG];
    0x7141 => delete(Path), long::delete, Carry [BAD_NAME_IS_PATH LONG];
    0x7143 => attributes(Path, Bx, Cx), long::attributes, Carry [BAD_NAME_IS_PATH LONG];
    0x7147 => current_directory(Dl), directories::current_directory, Carry [LONG];
    0x714E => find_first(Path, Cx), long::find::find_first, Carry [LONG];
    0x714F => find_next(Bx), long::find::find_next, Carry [LONG];
    0x7156 => rename(Path, PathAtDi), names::rename, Carry [LONG];
    0x7160 => true_name(PathAtSi), long::true_name, Carry [LONG];
    0x716C => extended_open(PathAtSi, Bx, Cx, Dx), open::extended_open, Carry [LONG];
    0x71A0 => volume_information(Path), long::volume_information, Carry [LONG];
    0x71A1 => find_close(Bx), long::find::find_close, Carry [LONG];
    0x71A2 => find_next(Bx), long::find::find_next, Carry [LONG];
    0x71A6 => information_by_handle(Bx), long::information_by_handle, Carry [LONG];
    0x71A7 => convert_time(Bx), long::times::convert_time, Carry [LONG];
    0x71A8 => short_form(PathAtSi), long::short_form, Carry [LONG];
    0x71A9 => extended_open(PathAtSi, Bx, Cx, Dx), open::extended_open, Carry [LONG];
    0x7100..=0x71FF => unknown(), dispatch::unknown_long_call, NoLongCall [LONG];
    _ => unknown(), dispatch::unknown, Plain;
}
