//! A worker's side of the calls on stored matrices.

use std::sync::Arc;

use super::Event;
use super::call::{Call, malformed};
use super::data::DataFolder;
use super::service::{Job, Service, blocking};
use crate::carrier::grpc::framing;
use crate::carrier::grpc::status::{Code, Status};
use crate::carrier::grpc::wire::{self, Accepted, DropRequest, QueryMessage, SegmentMessage};
use crate::carrier::remote::Arriving;
use crate::protocol::{Kept, answer};
use crate::residues::{NARROW, is_narrow};

fn folder(service: &Service) -> Result<Arc<DataFolder>, Status> {
    let none = "it has nowhere to keep shares; start it as `sdmm worker FILE --data DIR`";
    service.data.clone().ok_or_else(|| Status::new(Code::FAILED_PRECONDITION, none))
}

pub(super) async fn store(job: Job<'_>, call: &mut Call) -> Result<(), Status> {
    call.responses()?;
    let (placement, task, width) = call.head::<SegmentMessage>().await?.open()?;
    let folder = folder(job.service)?;
    if width != task.least_width() {
        return Err(Status::invalid("a stored share must be narrow if it can be"));
    }
    if width != NARROW && task.primes().iter().any(is_narrow) {
        return Err(Status::invalid("a stored share's primes must be all narrow, or none"));
    }
    // A row is held whole, and a query is at least as long.
    job.service.limits.admit_share(&task, task.primes().len() * task.inner())?;
    let mut missing = task.primes().len() * task.rows() * task.inner() * width;
    let _slot = job.begin(call, missing).await?;
    let mut upload = blocking(move || folder.begin(placement, task)).await?;
    call.send(&wire::head(&Accepted { narrow: width == NARROW }))?;

    while let Some(chunk) = call.chunk().await? {
        missing -= framing::check_chunk(&chunk, width, missing).map_err(malformed)?;
        for mut piece in chunk {
            while !piece.is_empty() {
                if upload.fill_from(&mut piece) {
                    upload = blocking(move || upload.write_band().map(|()| upload)).await?;
                }
            }
        }
    }
    if missing > 0 {
        return Err(malformed("ended early"));
    }
    let bytes = blocking(move || upload.commit()).await?;
    (job.service.log)(Event::Stored { job: job.number, matrix: placement.store, bytes });
    Ok(())
}

pub(super) async fn query(job: Job<'_>, call: &mut Call) -> Result<(), Status> {
    let QueryMessage { matrix, segments, task } = call.head().await?;
    let (task, width) = task.unwrap_or_default().open()?;
    let segments: Vec<_> = segments.iter().map(|id| wire::name(id)).collect::<Result<_, _>>()?;
    let len = task.primes().len() * task.inner() * task.cols();
    job.service.limits.admit(&task, len)?;
    let segments = folder(job.service)?.select(wire::name(&matrix)?, &segments, &task)?;
    let slot = job.begin(call, len * width).await?;

    let query = call.share(Arriving::new(len, width)?, width).await?;
    let product = move |bench: crate::protocol::Workbench<'_>| {
        let fields = segments[0].fields();
        let own = fields[0].width();
        let kept = Vec::from_iter(segments.iter().map(|segment| &**segment as &dyn Kept));
        let reply = answer(&task, fields, &kept, &query.resized(width, own)?, bench)?;
        Ok(reply.resized(own, width)?)
    };
    let (reply, _slot) = job.compute(call, slot, product).await?;
    call.reply(reply, width).await
}

pub(super) async fn delete(service: &Service, call: &mut Call) -> Result<(), Status> {
    let DropRequest { matrix, segment } = call.question().await?;
    let (folder, matrix, segment) =
        (folder(service)?, wire::name(&matrix)?, wire::any_name(&segment)?);
    let bytes = blocking(move || folder.delete(matrix, segment)).await?;
    if bytes > 0 {
        (service.log)(Event::Deleted { matrix, bytes });
    }
    call.send(&())
}

pub(super) async fn list(service: &Service, call: &mut Call) -> Result<(), Status> {
    call.question::<()>().await?;
    folder(service)?.list().iter().try_for_each(|response| call.send(response))
}
