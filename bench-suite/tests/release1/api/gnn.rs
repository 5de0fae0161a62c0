use std::fmt::Debug;
use std::sync::Arc;

use fgt_chain::memory::OutOfMemory;
use fgt_gnn::candle_core::{self, Device, Tensor};
use fgt_gnn::{
    Architecture, Batch, Classifier, Epoch, Error, FgConv, FrameletPool, Sample, Score, Split,
    Trained, Training,
};
use fgt_transform::{Band, Bank, Domain, Haar, Pooling, Transform};

use super::{Outcome, halves};

fn transform() -> Transform {
    Transform::haar(&halves(), &Bank::paper(3)).unwrap().in_domain(Domain::Spectral).unwrap()
}

#[test]
fn layers() -> Outcome {
    implements!(Batch, FgConv, FrameletPool => Debug + Clone);
    let features = Tensor::from_vec(vec![1.0f32, 3.0, 6.0, 8.0], (4, 1), &Device::Cpu)?;
    let batch = Batch::new([Arc::new(transform())]);
    let bands: Vec<(Band, usize)> = batch.longest_bands();
    let seeded: candle_core::Result<FgConv> = FgConv::seeded(1usize, 3usize, bands.clone(), 0u64);
    let [weight, bias, gains]: [Tensor; 3] = seeded?.parameters().map(Tensor::clone);
    let layer = FgConv::new(weight, bias, gains, bands)?;
    let linear: Tensor = layer.forward(&batch, &features)?;
    let rectified: Tensor = layer.forward_relu(&batch, &features)?;
    assert_eq!(linear.relu()?.to_vec2::<f32>()?, rectified.to_vec2::<f32>()?);
    assert_eq!(batch.sum_pool(&features)?.to_vec2::<f32>()?, [[18.0]]);

    let filters = Bank::sharp().sample(&[4, 2])?;
    let pooling = Pooling::new(&halves(), Arc::new(Haar::new(&halves())), &filters, 0)?;
    let pool = FrameletPool::new([Arc::new(pooling)]);
    let pooled: Tensor = pool.pool(&features)?;
    assert_eq!((pooled.dims(), pool.unpool(&pooled)?.dims()), (&[2, 1][..], &[4, 1][..]));
    Ok(())
}

#[test]
fn training() -> Outcome {
    implements!(Sample, Split<'_> => Debug + Clone);
    implements!(Architecture => Debug + Clone + Eq);
    implements!(Training => Debug + Clone + PartialEq + Default);
    implements!(Score, Epoch => Debug + Copy + PartialEq);
    implements!(Classifier, Trained => Debug);
    let sample = |index: u32| Sample::new(transform(), vec![index as f32; 4], index % 2);
    let samples: Vec<Sample> = (0..20).map(sample).collect();
    let Split { training, validation, test, .. } = Split::random(&samples, 0u64)?;
    let parts: [Vec<&Sample>; 3] = [training, validation, test];
    assert_eq!(parts.each_ref().map(Vec::len), [16, 2, 2]);

    let mut architecture = Architecture::new(&samples, 8usize);
    architecture.mlp_layers = 2usize;
    let Architecture { inputs, hidden, classes, ref bands, .. } = architecture;
    assert_eq!([inputs, hidden, classes], [1usize, 8, 2]);
    assert_eq!(*bands, transform().bands().collect::<Vec<(Band, usize)>>());
    let mut settings = Training::default();
    settings.learning_rate = 0.01f64;
    settings.weight_decay = 0.0f64;
    settings.batch_size = 8usize;
    settings.epochs = 2usize;
    settings.patience = 2usize;
    let Trained { model, epochs, best, .. } =
        settings.run(&architecture, &parts[0], &parts[1], 0u64)?;
    let (model, epochs, best): (Classifier, Vec<Epoch>, usize) = (model, epochs, best);
    let Epoch { training_loss, validation, .. } = epochs[best];
    let Score { loss, accuracy, .. } = validation;
    assert!([training_loss, loss, accuracy].map(f64::is_finite) == [true; 3]);
    assert_eq!(model.score(&parts[1])?, validation);

    let bytes: Vec<u8> = model.to_bytes("note")?;
    let (loaded, note): (Classifier, String) = Classifier::from_bytes(&bytes)?;
    let probabilities: Vec<Vec<f32>> = loaded.predict(&parts[2])?;
    assert_eq!((probabilities, note.as_str()), (model.predict(&parts[2])?, "note"));
    Ok(())
}

#[test]
fn errors() {
    implements!(Error => std::error::Error + From<candle_core::Error> + From<OutOfMemory> + 'static);
    let _: fn(candle_core::Error) -> Error = Error::Candle;
    let _: fn(OutOfMemory) -> Error = Error::OutOfMemory;
    let _: [fn(String) -> Error; 2] = [Error::Parameter, Error::ModelFile];
    assert!(matches!(Classifier::from_bytes(b"no model"), Err(Error::ModelFile(_))));
}
