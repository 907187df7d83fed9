AWSTemplateFormatVersion: '2010-09-09'
Transform: AWS::Serverless-2016-10-31
Description: A dishflow worker that Temporal invokes when there is work

Parameters:
  BuildId:
    Type: String
    Description: The Worker Deployment Version. Give each release its own.
  TemporalAddress:
    Type: String
    Description: host:port
  TemporalNamespace:
    Type: String
  TemporalApiKeySecret:
    Type: String
    Description: The Secrets Manager secret that holds Temporal's API key
  DishPasswordSecret:
    Type: String
    Default: ''
    Description: The secret that holds the password which the site file names as DISH_PASSWORD, if it names one
  TemporalPrincipal:
    Type: String
    Description: The ARN of the IAM role as which Temporal's servers run
  TemporalExternalId:
    Type: String
    NoEcho: true
  TaskQueue:
    Type: String
    Default: dishflow
  Vpc:
    Type: AWS::EC2::VPC::Id
  Subnets:
    Type: List<AWS::EC2::Subnet::Id>
    Description: Private subnets with routes to the dishes, Temporal and S3
  DishNetwork:
    Type: String
    Description: The CIDR block of the dishes
  TemporalNetwork:
    Type: String
    Default: 0.0.0.0/0

Conditions:
  HasDishPassword: !Not [!Equals [!Ref DishPasswordSecret, '']]

Resources:
  Tables:
    Type: AWS::S3::Bucket
    DeletionPolicy: Retain
    UpdateReplacePolicy: Retain
    Properties:
      PublicAccessBlockConfiguration:
        {
          BlockPublicAcls: true,
          BlockPublicPolicy: true,
          IgnorePublicAcls: true,
          RestrictPublicBuckets: true,
        }

  Egress:
    Type: AWS::EC2::SecurityGroup
    Properties:
      GroupDescription: dishflow reaches the dishes, Temporal and S3, and takes no connections
      VpcId: !Ref Vpc
      SecurityGroupEgress:
        - {
            Description: OPC UA,
            IpProtocol: tcp,
            FromPort: 4840,
            ToPort: 4843,
            CidrIp: !Ref DishNetwork,
          }
        - {
            Description: Temporal,
            IpProtocol: tcp,
            FromPort: 7233,
            ToPort: 7233,
            CidrIp: !Ref TemporalNetwork,
          }
        - { Description: S3, IpProtocol: tcp, FromPort: 443, ToPort: 443, CidrIp: 0.0.0.0/0 }

  Worker:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: ../../build/lambda.zip
      Handler: dist/worker/lambda.handler
      Runtime: nodejs22.x
      Architectures: [x86_64]
      # Lambda gives processor time in proportion to memory.
      MemorySize: 3008
      Timeout: 120
      # Each instance opens a session with every controller that it uses, and a PLC allows few.
      ReservedConcurrentExecutions: 3
      EventInvokeConfig: { MaximumRetryAttempts: 0, MaximumEventAgeInSeconds: 180 }
      VpcConfig:
        SecurityGroupIds: [!Ref Egress]
        SubnetIds: !Ref Subnets
      Policies:
        - S3ReadPolicy: { BucketName: !Ref Tables }
        - S3WritePolicy: { BucketName: !Ref Tables }
      Environment:
        Variables:
          DISHFLOW_BUILD_ID: !Ref BuildId
          DISHFLOW_SITE: /var/task/site.json
          DISHFLOW_STORE: !Sub s3://${Tables}/tables
          DISHFLOW_TASK_QUEUE: !Ref TaskQueue
          TEMPORAL_ADDRESS: !Ref TemporalAddress
          TEMPORAL_NAMESPACE: !Ref TemporalNamespace
          TEMPORAL_API_KEY: !Sub '{{resolve:secretsmanager:${TemporalApiKeySecret}}}'
          DISH_PASSWORD:
            !If [
              HasDishPassword,
              !Sub '{{resolve:secretsmanager:${DishPasswordSecret}}}',
              !Ref 'AWS::NoValue',
            ]

  Invoker:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: '2012-10-17'
        Statement:
          - Effect: Allow
            Principal: { AWS: !Ref TemporalPrincipal }
            Action: sts:AssumeRole
            Condition: { StringEquals: { 'sts:ExternalId': !Ref TemporalExternalId } }
      Policies:
        - PolicyName: invoke-the-worker
          PolicyDocument:
            Version: '2012-10-17'
            Statement:
              - {
                  Effect: Allow,
                  Action: ['lambda:InvokeFunction', 'lambda:GetFunction'],
                  Resource: !GetAtt Worker.Arn,
                }

Outputs:
  FunctionArn: { Value: !GetAtt Worker.Arn }
  InvokerRoleArn: { Value: !GetAtt Invoker.Arn }
  TableStore: { Value: !Sub 's3://${Tables}/tables' }
