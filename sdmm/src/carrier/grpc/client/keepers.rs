//! A cluster as the host of stored matrices.

use std::sync::Arc;
use std::time::Duration;

use super::Cluster;
use super::call::{NoReply, Question};
use super::link::Link;
use super::rounds::{self, UNLISTED};
use crate::carrier::grpc::ClusterError;
use crate::carrier::grpc::identity::Identity;
use crate::carrier::grpc::status::{Code, Status};
use crate::carrier::grpc::wire::{
    self, DropRequest, QueryMessage, SegmentMessage, TaskMessage, method,
};
use crate::carrier::{
    Carrier, CarrierError, Fault, FaultKind, Host, Hosting, Keepers, Placement, Round, SegmentId,
    StoreId,
};

/// The workers that hold one matrix's shares. They are known by their keys, so the order of the
/// cluster's file does not matter, and no share of a query can reach the holder of another share.
#[derive(Debug)]
struct Holders {
    cluster: Cluster,
    identities: Vec<Identity>,
    seats: Vec<Option<Arc<Link>>>,
}

impl Host for Cluster {}

impl Hosting for Cluster {
    fn available(&self) -> Option<usize> {
        self.workers()
    }

    fn keepers(&self, workers: usize) -> Arc<dyn Keepers> {
        Arc::new(self.seat(self.links()[..workers].iter().map(|link| link.identity).collect()))
    }
}

impl Cluster {
    /// The holders that [`Keepers::identities`] named, and how many of them this cluster lists.
    /// None unless they are distinct identities.
    pub(crate) fn holders(&self, identities: &[String]) -> Option<(Arc<dyn Keepers>, usize)> {
        let identities: Vec<_> =
            identities.iter().map(|text| Identity::parse(text)).collect::<Option<_>>()?;
        let distinct: std::collections::HashSet<_> = identities.iter().collect();
        let holders =
            (distinct.len() == identities.len()).then(|| self.seat(identities.clone()))?;
        let present = holders.seats.iter().flatten().count();
        Some((Arc::new(holders), present))
    }

    fn seat(&self, identities: Vec<Identity>) -> Holders {
        let find = |identity: &Identity| {
            self.links().iter().find(|link| link.identity == *identity).cloned()
        };
        Holders { cluster: self.clone(), seats: identities.iter().map(find).collect(), identities }
    }

    /// Has every worker delete what it holds of a stored matrix, whose handle may be lost, and
    /// says which did not confirm it within `timeout`.
    pub(crate) fn discard(
        &self,
        id: StoreId,
        timeout: Duration,
    ) -> Result<Vec<Fault>, CarrierError> {
        let everyone = self.seat(self.links().iter().map(|link| link.identity).collect());
        Ok(everyone.delete((id, None), timeout, true)?)
    }
}

impl Holders {
    /// `may_keep_nothing` excuses a worker that has nowhere to keep shares. Of one that is known
    /// to have had a share, that only means that it was started without its folder.
    fn delete(
        &self,
        (store, segment): (StoreId, Option<SegmentId>),
        timeout: Duration,
        may_keep_nothing: bool,
    ) -> Result<Vec<Fault>, ClusterError> {
        let request = DropRequest { matrix: store.0.into(), segment: wire::name_or_empty(segment) };
        let delete = |link: Arc<Link>| {
            let question = Question::<_, ()>::new(method::DROP, request.clone());
            async move { link.call(question).await }
        };
        let links = self.seats.iter().flatten().cloned();
        let mut outcomes = rounds::ask_all(&self.cluster, links, timeout, delete)?.into_iter();
        let fault =
            |(worker, seat): (usize, &Option<_>)| match seat.as_ref().and_then(|_| outcomes.next())
            {
                Some(Ok(_)) => None,
                Some(Err(NoReply::Refused(
                    _,
                    Status { code: Code::UNIMPLEMENTED | Code::FAILED_PRECONDITION, .. },
                ))) if may_keep_nothing => None,
                Some(Err(failure)) => Some(Fault::new(worker, FaultKind::Lost, failure)),
                None => Some(Fault::new(worker, FaultKind::Lost, UNLISTED)),
            };
        Ok(self.seats.iter().enumerate().filter_map(fault).collect())
    }
}

impl Keepers for Holders {
    fn default_timeout(&self) -> Option<Duration> {
        self.cluster.default_timeout()
    }

    fn put(&self, placement: Placement, round: &mut Round<'_>) -> Result<(), CarrierError> {
        let head = wire::head(&SegmentMessage::new(placement, round.task()));
        rounds::play(&self.cluster, &self.seats, (method::STORE, head), round)
    }

    fn query(
        &self,
        store: StoreId,
        segments: &[SegmentId],
        round: &mut Round<'_>,
    ) -> Result<(), CarrierError> {
        let head = wire::head(&QueryMessage {
            matrix: store.0.into(),
            segments: segments.iter().map(|segment| segment.0.into()).collect(),
            task: Some(TaskMessage::new(round.task())),
        });
        rounds::play(&self.cluster, &self.seats, (method::QUERY, head), round)
    }

    fn discard(
        &self,
        store: StoreId,
        segment: Option<SegmentId>,
        timeout: Duration,
    ) -> Result<Vec<Fault>, CarrierError> {
        Ok(self.delete((store, segment), timeout, false)?)
    }

    fn warnings(&self, colluding: usize) -> Vec<String> {
        let links = self.cluster.links();
        let holders = (0..links.len()).filter(|&at| self.identities.contains(&links[at].identity));
        self.cluster.warnings_of(holders, colluding)
    }

    fn identities(&self) -> Option<Vec<String>> {
        Some(self.identities.iter().map(Identity::to_string).collect())
    }
}
