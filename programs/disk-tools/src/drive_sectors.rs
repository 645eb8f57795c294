//! The sectors under a drive letter, formatted or not, through INT 21h.

use abi::tables::{Bpb, DeviceParameters, SectorTransfer, TrackTransfer};
use dos::command::{Complaint, Outcome};
use dos::{Dos, Drive, Error, FarPtr, Memory, Regs};
use fat::partition::{Extent, holds_partitions};
use vfs::{BlockDevice, DeviceError, Geometry, Lba, SECTOR_SIZE};
use zerocopy::{FromBytes, Immutable, IntoBytes};

/// The most that one call moves.
pub const CHUNK: usize = 120 * SECTOR_SIZE;

const SET_PARAMETERS: u8 = 0x40;
const FORMAT_TRACK: u8 = 0x42;
const GET_PARAMETERS: u8 = 0x60;

pub struct DriveSectors<'a, D> {
    dos: &'a D,
    drive: Drive,
    /// The whole partition's, or those of the largest floppy that the drive takes.
    parameters: DeviceParameters,
}

impl<'a, D: Dos> DriveSectors<'a, D> {
    /// Touches no floppy.
    pub fn open(dos: &'a D, drive: Drive) -> Outcome<Self> {
        let mut sectors = Self { dos, drive, parameters: DeviceParameters::default() };
        sectors.parameters = sectors.control(GET_PARAMETERS, sectors.parameters)?;
        if usize::from(sectors.parameters.bpb.bytes_per_sector) != SECTOR_SIZE {
            return Err(Complaint::new("The volume's sectors are larger than 512 bytes"));
        }
        // The letter is from before FDISK divided the disk, or its partition includes the table.
        if !sectors.is_removable()
            && sectors.extent().start == Lba(0)
            && holds_partitions(&mut sectors)
        {
            return Err(Complaint::new((
                "Drive ",
                drive,
                " holds the partition table of its disk",
            )));
        }
        Ok(sectors)
    }

    /// The volume's place on its disk.
    pub fn extent(&self) -> Extent {
        Extent { start: Lba(self.parameters.bpb.hidden_sectors.into()), sectors: self.sectors() }
    }

    /// One of the block device's generic IOCTL functions. Returns the block as DOS leaves it.
    fn control<T: Copy + FromBytes + IntoBytes + Immutable>(
        &self,
        function: u8,
        block: T,
    ) -> dos::Result<T> {
        const DISK: u8 = 0x08;
        let at = self.dos.transfer_buffer(size_of::<T>())?;
        self.dos.memory().put(at, block);
        let mut regs = Regs { ebx: self.drive.number().into(), ..Regs::with_ax(0x440D) };
        regs.set_cx(u16::from_be_bytes([DISK, function]));
        regs.set_ds_dx(at);
        self.dos.int21(&mut regs)?;
        Ok(self.dos.memory().get(at))
    }

    /// Writes the data if there is any, or else reads. Returns where DOS has the bytes.
    fn transfer(
        &self,
        start: Lba,
        size: usize,
        data: Option<&[u8]>,
    ) -> Result<FarPtr, DeviceError> {
        let room = size + size_of::<SectorTransfer>();
        let buffer = self.dos.transfer_buffer(room).map_err(Error::for_device)?;
        let packet =
            SectorTransfer { first: start.0 as u32, count: (size / SECTOR_SIZE) as u16, buffer };
        self.dos.write_memory(buffer, data.unwrap_or_default());
        self.dos.write_memory(buffer.plus(size), packet.as_bytes());
        let (edx, esi) = (self.drive.number().into(), data.is_some().into());
        let mut regs = Regs { ecx: 0xFFFF, edx, esi, ..Regs::with_ax(0x7305) };
        regs.set_ds_bx(buffer.plus(size));
        self.dos.int21(&mut regs).map_err(Error::for_device)?;
        Ok(buffer)
    }

    /// Whether these sectors can be read. They are no more than a [`CHUNK`].
    pub fn verify(&self, start: Lba, sectors: u64) -> Result<bool, DeviceError> {
        match self.transfer(start, sectors as usize * SECTOR_SIZE, None) {
            Err(error @ (DeviceError::NotReady | DeviceError::MediaChanged)) => Err(error),
            result => Ok(result.is_ok()),
        }
    }
}

/// The first sector of each [`CHUNK`] from `start` on.
fn chunk_starts(start: Lba) -> impl Iterator<Item = Lba> {
    (start.0..).step_by(CHUNK / SECTOR_SIZE).map(Lba)
}

impl<D: Dos> BlockDevice for DriveSectors<'_, D> {
    fn sectors(&self) -> u64 {
        self.parameters.bpb.total_sectors().into()
    }

    fn read(&mut self, start: Lba, buffer: &mut [u8]) -> Result<(), DeviceError> {
        for (chunk, start) in buffer.chunks_mut(CHUNK).zip(chunk_starts(start)) {
            self.dos.read_memory(self.transfer(start, chunk.len(), None)?, chunk);
        }
        Ok(())
    }

    fn write(&mut self, start: Lba, data: &[u8]) -> Result<(), DeviceError> {
        for (chunk, start) in data.chunks(CHUNK).zip(chunk_starts(start)) {
            self.transfer(start, chunk.len(), Some(chunk))?;
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<(), DeviceError> {
        self.dos.flush_disks();
        Ok(())
    }

    fn is_removable(&self) -> bool {
        const FIXED: u16 = 1;
        self.parameters.attributes & FIXED == 0
    }

    fn geometry(&self) -> Option<Geometry> {
        let DeviceParameters { cylinders, bpb: Bpb { heads, sectors_per_track, .. }, .. } =
            self.parameters;
        let geometry = Geometry { cylinders: cylinders.into(), heads, sectors_per_track };
        (heads != 0 && sectors_per_track != 0).then_some(geometry)
    }

    fn set_geometry(&mut self, geometry: Geometry) {
        const THIS_DISK_WITH_EQUAL_SECTORS: u8 = 0x05;
        let mut parameters = self.parameters;
        parameters.functions = THIS_DISK_WITH_EQUAL_SECTORS;
        parameters.cylinders = geometry.cylinders as u16;
        parameters.bpb.heads = geometry.heads;
        parameters.bpb.sectors_per_track = geometry.sectors_per_track;
        parameters.bpb.small_sectors = geometry.sectors() as u16;
        // A drive that refuses keeps its geometry, and the transfers that follow tell.
        let _ = self.control(SET_PARAMETERS, parameters);
    }

    fn format_track(&mut self, cylinder: u16, head: u16) -> Result<(), DeviceError> {
        let track = TrackTransfer { head, cylinder, ..TrackTransfer::default() };
        self.control(FORMAT_TRACK, track).map(drop).map_err(Error::for_device)
    }
}
