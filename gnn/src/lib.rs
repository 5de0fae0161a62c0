//! FGConv (section 8.4): framelet graph convolution on [candle](candle_core), and the paper's
//! graph classifier.
//!
//! ```
//! use fgt_gnn::candle_core::{DType, Device, Tensor};
//! use fgt_gnn::{Batch, FgConv};
//! use fgt_transform::{Bank, Chain, Graph, Transform};
//!
//! let path = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0)])?;
//! let transform = Transform::haar(&Chain::from_parents(&path, vec![vec![0, 0, 1]])?, &Bank::paper(3))?;
//! let batch = Batch::new([transform.into()]);
//! let layer = FgConv::seeded(5, 16, batch.longest_bands(), 0)?;
//! let hidden = layer.forward_relu(&batch, &Tensor::ones((3, 5), DType::F32, &Device::Cpu)?)?;
//! assert_eq!(batch.sum_pool(&hidden)?.dims(), [1, 16]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The layers run on the CPU, in `f32` or `f64`, with a row for each vertex of each graph in turn.

mod batch;
mod conv;
mod error;
mod init;
mod linear_op;
mod model;
mod pool;
mod storage;
mod train;

pub use batch::Batch;
pub use candle_core;
pub use conv::FgConv;
pub use error::Error;
pub use model::{Architecture, Classifier, Sample};
pub use pool::FrameletPool;
pub use train::{Epoch, Score, Split, Trained, Training};
