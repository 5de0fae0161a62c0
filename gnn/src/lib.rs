//! Framelet graph convolution (FGConv) for [candle](candle_core), and the graph classifier that is
//! built from it. Both are from section 8.4 of *Decimated Framelet System on Graphs and Fast
//! G-Framelet Transforms* (Zheng, Zhou, Wang and Zhuang), which these pages call "the paper".
//!
//! Use [`FgConv`] and [`FrameletPool`] as layers in a model of your own, or train the paper's
//! [`Classifier`] with [`Training::run`].
//!
//! ```
//! use fgt_gnn::candle_core::{DType, Device, Tensor};
//! use fgt_gnn::{Batch, FgConv};
//! use fgt_transform::{Bank, Chain, Graph, Transform};
//!
//! let path = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0)])?;
//! let chain = Chain::from_parents(&path, vec![vec![0, 0, 1]])?;
//! let transform = Transform::haar(&chain, &Bank::paper(3))?;
//! let batch = Batch::new([transform.into()]);
//! let layer = FgConv::seeded(5, 16, batch.longest_bands(), 0)?;
//! let hidden = layer.forward_relu(&batch, &Tensor::ones((3, 5), DType::F32, &Device::Cpu)?)?;
//! assert_eq!(batch.sum_pool(&hidden)?.dims(), [1, 16]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The layers run on the CPU, in `f32` or `f64`. A tensor of features has a column for each channel
//! and a row for each vertex: first the vertices of the batch's first graph, then those of its
//! second, and so on.

mod batch;
mod conv;
mod error;
mod init;
mod linear_op;
mod model;
mod pool;
mod split;
mod storage;
mod train;

pub use batch::{Batch, Sample};
pub use candle_core;
pub use conv::FgConv;
pub use error::Error;
pub use model::{Architecture, Classifier};
pub use pool::FrameletPool;
pub use split::Split;
pub use train::{Epoch, Score, Trained, Training};
