//! Every INT 21h function, one a row. A new call is a row here and a handler in its family's module.
//!
//! A row has the number, which is AH or for a long-name call AX; the name and the arguments that a
//! trace shows; the handler; the [`Reply`]; any [`Traits`]; and after `at`, what places its errors.

use super::call::Call;
use super::function::{Argument::*, Function, Reply, Traits};
use super::{ioctl, memory, transfer};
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
    0x00 => terminate(), Dos::exit, Plain [ENDS];
    0x01 => read_key_with_echo(), Dos::read_key_with_echo, Plain [ANY_TIME];
    0x02 => print_character(Dl), Dos::print_character, Plain [ANY_TIME];
    0x03 => read_auxiliary(), Dos::read_auxiliary, Plain [ANY_TIME];
    0x04 => write_auxiliary(Dl), Dos::write_to_port, Plain [ANY_TIME];
    0x05 => write_printer(Dl), Dos::write_to_port, Plain [ANY_TIME];
    0x06 => direct_console(Dl), Dos::direct_console, Plain [ANY_TIME];
    0x07 => read_raw_key(), Dos::read_key, Plain [ANY_TIME];
    0x08 => read_key(), Dos::read_key, Plain [ANY_TIME];
    0x09 => print_string(Text), Dos::print_string, Plain [ANY_TIME];
    0x0A => read_line(DsDx), Dos::read_line, Plain [ANY_TIME];
    0x0B => input_status(), Dos::input_status, Plain [ANY_TIME];
    0x0C => flush_and_read(Al), Dos::flush_and_read, Plain [ANY_TIME];
    0x0D => reset_disks(), Dos::reset_disks, Plain;
    0x0E => select_drive(Dl), Dos::select_drive, Plain;
    0x0F => fcb_open(Fcb), Dos::fcb_open, Status;
    0x10 => fcb_close(Fcb), Dos::fcb_close, Status [CLOSES];
    0x11 => fcb_find_first(Fcb), Dos::fcb_find_first, Status;
    0x12 => fcb_find_next(Fcb), Dos::fcb_find_next, Status;
    0x13 => fcb_delete(Fcb), Dos::fcb_delete, Status;
    0x14 => fcb_read(Fcb), Dos::fcb_sequential, InAl(1);
    0x15 => fcb_write(Fcb), Dos::fcb_sequential, InAl(1);
    0x16 => fcb_create(Fcb), Dos::fcb_create, Status;
    0x17 => fcb_rename(Fcb), Dos::fcb_rename, Status;
    0x19 => current_drive(), Dos::answer_quickly, Plain [ANY_TIME];
    0x1A => set_dta(DsDx), Dos::answer_quickly, Plain [ANY_TIME];
    0x1B => current_allocation_information(), Dos::allocation_information, InAl(0xFF);
    0x1C => allocation_information(Dl), Dos::allocation_information, InAl(0xFF);
    0x1F => current_drive_parameters(), Dos::drive_parameters, Status;
    0x21 => fcb_random_read(Fcb), Dos::fcb_random, InAl(1);
    0x22 => fcb_random_write(Fcb), Dos::fcb_random, InAl(1);
    0x23 => fcb_file_size(Fcb), Dos::fcb_file_size, Status;
    0x24 => fcb_set_random_record(Fcb), Dos::fcb_set_random_record, Plain;
    0x25 => set_vector(Al, DsDx), Dos::answer_quickly, Plain [ANY_TIME];
    0x26 => copy_psp(Dx), Dos::copy_psp, Plain;
    0x27 => fcb_block_read(Fcb, Cx), Dos::fcb_random_block, InAl(1);
    0x28 => fcb_block_write(Fcb, Cx), Dos::fcb_random_block, InAl(1);
    0x29 => fcb_parse(Al), Dos::fcb_parse, Plain;
    0x2A => get_date(), Dos::get_date, Plain;
    0x2B => set_date(Cx, Dx), Dos::set_date, Status [UNRECORDED];
    0x2C => get_time(), Dos::get_time, Plain;
    0x2D => set_time(Cx, Dx), Dos::set_time, Status [UNRECORDED];
    0x2E => set_verify(Al), Dos::verify_flag, Plain;
    0x2F => get_dta(), Dos::answer_quickly, Plain [ANY_TIME];
    0x30 => version(), Dos::answer_quickly, Plain [ANY_TIME];
    0x31 => stay_resident(Al, Dx), Dos::stay_resident, Plain [ENDS];
    0x32 => drive_parameters(Dl), Dos::drive_parameters, Status;
    0x33 => system_values(Al, Dl), Dos::system_values, InAl(0xFF) [ANY_TIME UNRECORDED];
    0x34 => in_dos_address(), Dos::answer_quickly, Plain [ANY_TIME];
    0x35 => get_vector(Al), Dos::answer_quickly, Plain [ANY_TIME];
    0x36 => free_space(Dl), Dos::free_space, AllOnes;
    0x37 => switch_character(Al), Dos::switch_character, InAl(0xFF) [UNRECORDED];
    0x38 => country(Al, Dx), Dos::country, Carry;
    0x39 => make_directory(Path), Dos::make_directory, Carry [FOLLOWS_PATH];
    0x3A => remove_directory(Path), Dos::remove_directory, Carry [FOLLOWS_PATH];
    0x3B => change_directory(Path), Dos::change_directory, CarryOnly(PathNotFound) [FOLLOWS_PATH];
    0x3C => create(Path, Cx), Dos::create, Carry [FOLLOWS_PATH];
    0x3D => open(Path, Al), Dos::open, Carry [FOLLOWS_PATH];
    0x3E => close(Bx), Dos::close, Carry [CLOSES];
    0x3F => read(Bx, Cx), Dos::read, Carry at transfer::locus;
    0x40 => write(Bx, Data, Cx), Dos::write, Carry at transfer::locus;
    0x41 => delete(Path), Dos::delete, Carry [BAD_NAME_IS_PATH FOLLOWS_PATH];
    0x42 => seek(Bx, Al, Cx, Dx), Dos::seek, Carry;
    0x43 => attributes(Path, Al, Cx), Dos::attributes, Carry [BAD_NAME_IS_PATH FOLLOWS_PATH];
    0x44 => ioctl(Al, Bx, Cx, Dx), Dos::ioctl, CarryExact at ioctl::locus;
    0x45 => duplicate(Bx), Dos::duplicate, Carry;
    0x46 => redirect(Bx, Cx), Dos::redirect, Carry;
    0x47 => current_directory(Dl), Dos::current_directory, CarryOnly(InvalidDrive);
    0x48 => allocate(Bx), Dos::allocate, Carry;
    0x49 => free(Es), Dos::free, Carry;
    0x4A => resize(Es, Bx), Dos::resize, Carry;
    0x4B => exec(Path, Al), Dos::exec, Carry [FOLLOWS_PATH];
    0x4C => exit(Al), Dos::exit, Plain [ENDS];
    0x4D => exit_code(), Dos::exit_code, Carry;
    0x4E => find_first(Path, Cx), Dos::find_first, CarrySearch [BAD_NAME_IS_PATH FOLLOWS_PATH];
    0x4F => find_next(), Dos::find_next, CarryOnly(NoMoreFiles);
    0x50 => set_psp(Bx), Dos::answer_quickly, Plain [ANY_TIME];
    0x51 => get_psp(), Dos::answer_quickly, Plain [ANY_TIME];
    0x52 => list_of_lists(), Dos::answer_quickly, Plain [ANY_TIME];
    0x53 => translate_bpb(), Dos::translate_bpb, Plain;
    0x54 => get_verify(), Dos::verify_flag, Plain;
    0x55 => create_child_psp(Dx), Dos::create_child_psp, Plain;
    0x56 => rename(Path, PathAtDi), Dos::rename, Carry [BAD_NAME_IS_PATH FOLLOWS_PATH];
    0x57 => file_times(Bx, Al, Cx, Dx), Dos::file_times, Carry;
    0x58 => allocation_strategy(Al, Bx), Dos::allocation_strategy, Carry at memory::locus;
    0x59 => extended_error(), Dos::extended_error, Plain [ANY_TIME];
    0x5A => create_temporary(Path, Cx), Dos::create_temporary, Carry [FOLLOWS_PATH];
    0x5B => create_new(Path, Cx), Dos::create, Carry [FOLLOWS_PATH];
    0x5C => lock(Bx, Al, Cx, Dx), Dos::lock, CarryExact;
    0x5D => internal(Al), Dos::internal, Carry;
    0x5E => network(Al), Dos::network, Carry;
    0x5F => network(Al), Dos::network, Carry;
    0x60 => true_name(PathAtSi), Dos::true_name, Carry [FOLLOWS_PATH];
    0x62 => get_psp(), Dos::answer_quickly, Plain [ANY_TIME];
    0x63 => lead_bytes(Al), Dos::lead_bytes, Carry;
    0x65 => extended_country(Al), Dos::extended_country, Carry;
    0x66 => code_page(Al, Bx), Dos::code_page, Carry;
    0x67 => set_handle_count(Bx), Dos::set_handle_count, Carry;
    0x68 => commit(Bx), Dos::commit, Carry;
    0x69 => media_id(Al, Bx), Dos::media_id, CarryExact;
    0x6A => commit(Bx), Dos::commit, Carry;
    0x6C => extended_open(PathAtSi, Bx, Cx, Dx), Dos::extended_open, Carry [FOLLOWS_PATH];
    0x73 => fat32_call(Al, Dl), Dos::fat32_call, CarryExact;
    0x710D => reset_disks(), Dos::reset_disks, Carry [LONG];
    0x7139 => make_directory(Path), Dos::make_directory, Carry [LONG];
    0x713A => remove_directory(Path), Dos::remove_directory, Carry [LONG];
    0x713B => change_directory(Path), Dos::change_directory, Carry [LONG];
    0x7141 => delete(Path), Dos::long_delete, Carry [BAD_NAME_IS_PATH LONG];
    0x7143 => attributes(Path, Bx, Cx), Dos::long_attributes, Carry [BAD_NAME_IS_PATH LONG];
    0x7147 => current_directory(Dl), Dos::current_directory, Carry [LONG];
    0x714E => find_first(Path, Cx), Dos::long_find_first, Carry [LONG];
    0x714F => find_next(Bx), Dos::long_find_next, Carry [LONG];
    0x7156 => rename(Path, PathAtDi), Dos::rename, Carry [LONG];
    0x7160 => true_name(PathAtSi), Dos::long_true_name, Carry [LONG];
    0x716C => extended_open(PathAtSi, Bx, Cx, Dx), Dos::extended_open, Carry [LONG];
    0x71A0 => volume_information(Path), Dos::volume_information, Carry [LONG];
    0x71A1 => find_close(Bx), Dos::long_find_close, Carry [LONG];
    0x71A2 => find_next(Bx), Dos::long_find_next, Carry [LONG];
    0x71A6 => information_by_handle(Bx), Dos::information_by_handle, Carry [LONG];
    0x71A7 => convert_time(Bx), Dos::convert_time, Carry [LONG];
    0x71A8 => short_form(PathAtSi), Dos::short_form, Carry [LONG];
    0x71A9 => extended_open(PathAtSi, Bx, Cx, Dx), Dos::extended_open, Carry [LONG];
    0x7100..=0x71FF => unknown(), Dos::unknown_long_call, NoLongCall [LONG];
    _ => unknown(), Dos::unknown, Plain;
}
