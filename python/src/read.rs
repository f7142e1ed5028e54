//! Frames through the library's reader, and what it found as arrays.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use reweave::frames::{
    BankNeeds, BankTotals, Frame, Labels, Loss, NodeTotals, Origin, Purpose, ReadOptions, Sides,
};

use crate::call::run;
use crate::failure::Failure;
use crate::frame::{GivenCells, GivenFrame, GivenSettings};
use crate::wording::as_pandas;

type Numbers<'py> = Bound<'py, PyArray1<f64>>;
type Places<'py> = Bound<'py, PyArray1<isize>>;

/// Where the nodes' labels stand, so that Python can give them back as the objects that they were.
#[derive(IntoPyObject)]
struct FoundLabels<'py> {
    column: Option<usize>,
    rows: Places<'py>,
    /// Only where they stand in no single column.
    texts: Vec<String>,
    dropped: Vec<String>,
}

impl<'py> FoundLabels<'py> {
    fn new<'a>(
        py: Python<'py>,
        origin: Origin,
        labels: impl Iterator<Item = &'a str>,
        dropped: Vec<String>,
    ) -> Self {
        let rows: Vec<isize> = origin.lines.iter().map(|&line| line as isize - 1).collect();
        let texts = if origin.column.is_some() {
            Vec::new()
        } else {
            labels.map(String::from).collect()
        };
        Self {
            column: origin.column,
            rows: rows.into_pyarray(py),
            texts,
            dropped,
        }
    }
}

#[derive(IntoPyObject)]
pub(crate) struct FoundTotals<'py> {
    labels: FoundLabels<'py>,
    strengths: Numbers<'py>,
    in_strengths: Option<Numbers<'py>>,
    degrees: Option<Numbers<'py>>,
}

impl<'py> FoundTotals<'py> {
    fn new(py: Python<'py>, totals: NodeTotals) -> Self {
        Self {
            labels: FoundLabels::new(py, totals.origin, totals.labels.iter(), totals.dropped),
            strengths: totals.strengths.into_pyarray(py),
            in_strengths: totals.in_strengths.map(|values| values.into_pyarray(py)),
            degrees: totals.degrees.map(|values| values.into_pyarray(py)),
        }
    }
}

#[pyfunction]
pub(crate) fn read_totals<'py>(
    call: &Bound<'py, PyAny>,
    frame: GivenFrame,
    settings: GivenSettings,
    sum_directions: bool,
) -> PyResult<FoundTotals<'py>> {
    let sides = if sum_directions {
        Sides::Summed
    } else {
        Sides::Apart
    };
    let totals = run(call, move || {
        Ok(frame
            .into_frame()
            .totals(&settings.into_options()?, sides)?)
    })?;
    Ok(FoundTotals::new(call.py(), totals))
}

/// The other side of a two-sided network.
#[pyfunction]
pub(crate) fn read_targets<'py>(
    call: &Bound<'py, PyAny>,
    frame: GivenFrame,
    first: FirstFrame,
    node_column: Option<String>,
) -> PyResult<FoundTotals<'py>> {
    let totals = run(call, move || {
        first.read_nodes(frame, node_column, |frame, options, _| {
            frame.totals(options, Sides::Apart)
        })
    })?;
    Ok(FoundTotals::new(call.py(), totals))
}

#[derive(IntoPyObject)]
pub(crate) struct FoundBanks<'py> {
    labels: FoundLabels<'py>,
    texts: Vec<String>,
    equity: Numbers<'py>,
    interbank: Option<(Numbers<'py>, Numbers<'py>)>,
    holdings: Option<Numbers<'py>>,
    total_assets: Option<Numbers<'py>>,
}

#[pyfunction]
pub(crate) fn read_banks<'py>(
    call: &Bound<'py, PyAny>,
    frame: GivenFrame,
    settings: GivenSettings,
    needs_totals: bool,
    keeps_insolvent: bool,
) -> PyResult<FoundBanks<'py>> {
    let totals = match (needs_totals, settings.is_two_sided) {
        (false, _) => BankTotals::None,
        (true, false) => BankTotals::Interbank,
        (true, true) => BankTotals::Holdings,
    };
    let needs = BankNeeds {
        totals,
        keeps_insolvent,
    };
    let sheets = run(call, move || {
        Ok(frame.into_frame().banks(&settings.into_options()?, needs)?)
    })?;
    let py = call.py();
    let banks = sheets.banks;
    Ok(FoundBanks {
        labels: FoundLabels::new(
            py,
            sheets.origin,
            banks.labels.iter().map(String::as_str),
            sheets.dropped,
        ),
        texts: banks.labels,
        equity: banks.equity.into_pyarray(py),
        interbank: banks
            .interbank
            .map(|(assets, liabilities)| (assets.into_pyarray(py), liabilities.into_pyarray(py))),
        holdings: banks.holdings.map(|values| values.into_pyarray(py)),
        total_assets: banks.total_assets.map(|values| values.into_pyarray(py)),
    })
}

#[derive(IntoPyObject)]
pub(crate) struct FoundAssets<'py> {
    labels: FoundLabels<'py>,
    texts: Vec<String>,
    totals: Option<Vec<f64>>,
    depths: Option<Vec<f64>>,
}

#[pyfunction]
pub(crate) fn read_assets<'py>(
    call: &Bound<'py, PyAny>,
    frame: GivenFrame,
    first: FirstFrame,
    node_column: Option<String>,
) -> PyResult<FoundAssets<'py>> {
    let rows = run(call, move || {
        first.read_nodes(frame, node_column, |frame, options, _| {
            frame.assets(options)
        })
    })?;
    let assets = rows.assets;
    let texts = assets.labels.iter().map(String::as_str);
    Ok(FoundAssets {
        labels: FoundLabels::new(call.py(), rows.origin, texts, rows.dropped),
        texts: assets.labels,
        totals: assets.totals,
        depths: assets.depths,
    })
}

#[pyfunction]
pub(crate) fn read_depths(
    call: &Bound<PyAny>,
    frame: GivenFrame,
    first: FirstFrame,
    node_column: Option<String>,
) -> PyResult<Vec<f64>> {
    run(call, move || {
        first.read_nodes(frame, node_column, Frame::depths)
    })
}

/// The assets' labels, and who holds how much of them.
#[pyfunction]
pub(crate) fn read_holdings<'py>(
    call: &Bound<'py, PyAny>,
    frame: GivenFrame,
    first: FirstFrame,
) -> PyResult<(Vec<String>, FoundFlows<'py>)> {
    let known = run(call, move || first.read_second(frame, Frame::holdings))?;
    let flows = FoundFlows::new(call.py(), known.holdings.into_iter());
    Ok((known.assets.labels, flows))
}

#[derive(IntoPyObject)]
pub(crate) struct FoundFlows<'py> {
    sources: Places<'py>,
    targets: Places<'py>,
    weights: Numbers<'py>,
}

impl<'py> FoundFlows<'py> {
    fn new(py: Python<'py>, rows: impl Iterator<Item = (usize, usize, f64)>) -> Self {
        let numbered =
            rows.map(|(source, target, weight)| (source as isize, target as isize, weight));
        let (sources, targets, weights): (Vec<isize>, Vec<isize>, Vec<f64>) = numbered.collect();
        Self {
            sources: sources.into_pyarray(py),
            targets: targets.into_pyarray(py),
            weights: weights.into_pyarray(py),
        }
    }
}

#[derive(IntoPyObject)]
pub(crate) struct FoundNetwork<'py> {
    texts: Vec<String>,
    flows: FoundFlows<'py>,
    columns: Option<[usize; 2]>,
    matrix_labels: Option<usize>,
    /// In a two-sided network, how many of the nodes are sources.
    sources: Option<usize>,
}

#[pyfunction]
pub(crate) fn read_network<'py>(
    call: &Bound<'py, PyAny>,
    frame: GivenFrame,
    settings: GivenSettings,
    keep_direction: bool,
) -> PyResult<FoundNetwork<'py>> {
    let purpose = if keep_direction {
        Purpose::Directed
    } else {
        Purpose::Undirected
    };
    let network = run(call, move || {
        Ok(frame.into_frame().network(&ReadOptions {
            purpose,
            ..settings.into_options()?
        })?)
    })?;
    Ok(FoundNetwork {
        texts: network.labels.iter().map(String::from).collect(),
        flows: FoundFlows::new(
            call.py(),
            network
                .links
                .iter()
                .map(|link| (link.source, link.target, link.weight)),
        ),
        columns: network.columns,
        matrix_labels: network.matrix_labels,
        sources: network.labels.sources(),
    })
}

/// What a call's first frame means for its other ones.
#[derive(FromPyObject)]
pub(crate) struct FirstFrame {
    settings: GivenSettings,
    label_cells: GivenCells,
    /// The labels of a two-sided network's targets, once those are read.
    target_cells: Option<GivenCells>,
    dropped: Vec<String>,
    /// The call's keywords that reach the others.
    keywords: Vec<String>,
}

impl FirstFrame {
    fn read_second<T>(
        self,
        frame: GivenFrame,
        read: impl FnOnce(&Frame, &ReadOptions, &Labels) -> Result<T, reweave::frames::Failure>,
    ) -> Result<T, Failure> {
        let mut labels = self.label_cells.0.labels();
        if let Some(targets) = self.target_cells {
            labels = labels.with_targets(targets.0.labels().iter());
        }
        let first = self.settings.into_options()?;
        let options = first.for_second_table(
            &labels,
            &self.dropped,
            as_pandas(frame.name.clone(), self.keywords),
        );
        Ok(read(&frame.into_frame(), &options, &labels)?)
    }

    /// A second frame with a row for each node, whose labels may stand in its index.
    fn read_nodes<T>(
        self,
        frame: GivenFrame,
        node_column: Option<String>,
        read: impl FnOnce(&Frame, &ReadOptions, &Labels) -> Result<T, reweave::frames::Failure>,
    ) -> Result<T, Failure> {
        self.read_second(frame, |frame, options, labels| {
            let mut options = options.clone();
            options.columns.node = node_column;
            read(frame, &options, labels)
        })
    }
}

#[pyfunction]
pub(crate) fn read_claims<'py>(
    call: &Bound<'py, PyAny>,
    frame: GivenFrame,
    first: FirstFrame,
) -> PyResult<FoundFlows<'py>> {
    let claims = run(call, move || first.read_second(frame, Frame::claims))?;
    Ok(FoundFlows::new(call.py(), claims.into_iter()))
}

#[pyfunction]
pub(crate) fn read_pairs<'py>(
    call: &Bound<'py, PyAny>,
    frame: GivenFrame,
    first: FirstFrame,
) -> PyResult<FoundFlows<'py>> {
    let pairs = run(call, move || first.read_second(frame, Frame::pairs))?;
    Ok(FoundFlows::new(call.py(), pairs.into_iter()))
}

#[pyfunction]
pub(crate) fn read_prior<'py>(
    call: &Bound<'py, PyAny>,
    frame: GivenFrame,
    first: FirstFrame,
    is_directed: bool,
) -> PyResult<FoundFlows<'py>> {
    let purpose = if is_directed {
        Purpose::Directed
    } else {
        Purpose::Undirected
    };
    let links = run(call, move || {
        first.read_second(frame, |frame, options, labels| {
            frame.prior(
                &ReadOptions {
                    purpose,
                    ..options.clone()
                },
                labels,
            )
        })
    })?;
    Ok(FoundFlows::new(call.py(), links.into_iter()))
}

#[pyfunction]
pub(crate) fn read_distances<'py>(
    call: &Bound<'py, PyAny>,
    frame: GivenFrame,
    first: FirstFrame,
) -> PyResult<FoundFlows<'py>> {
    let distances = run(call, move || first.read_second(frame, Frame::distances))?;
    Ok(FoundFlows::new(call.py(), distances.into_iter()))
}

/// The coordinates, and the groups.
type FoundPlaces = (Vec<(usize, f64, f64)>, Vec<(usize, String)>);

#[pyfunction]
pub(crate) fn read_places(
    call: &Bound<PyAny>,
    frame: GivenFrame,
    first: FirstFrame,
    node_column: Option<String>,
) -> PyResult<FoundPlaces> {
    let places = run(call, move || {
        first.read_nodes(frame, node_column, Frame::places)
    })?;
    Ok((places.coordinates, places.groups))
}

/// From the first frame itself, and so with its own settings.
#[pyfunction]
pub(crate) fn read_equity(
    call: &Bound<PyAny>,
    frame: GivenFrame,
    first: FirstFrame,
) -> PyResult<Vec<f64>> {
    run(call, move || {
        let labels = first.label_cells.0.labels();
        Ok(frame
            .into_frame()
            .equity(&first.settings.into_options()?, &labels)?)
    })
}

#[pyfunction]
pub(crate) fn read_scenarios(
    call: &Bound<PyAny>,
    frame: GivenFrame,
    first: FirstFrame,
) -> PyResult<(usize, Vec<Loss>)> {
    run(call, move || first.read_second(frame, Frame::scenarios))
}

#[pyfunction]
pub(crate) fn names_node_column(headers: Vec<String>) -> bool {
    reweave::frames::names_node_column(&headers)
}

#[pyfunction]
pub(crate) fn names_source_column(headers: Vec<String>) -> bool {
    reweave::frames::names_source_column(&headers)
}
